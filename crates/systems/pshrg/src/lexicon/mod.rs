//! The words for nodes and small subgraphs, and their inflection.

mod script;
mod subgraphs;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use semtrans_graph::{Label, Symbol, SymbolTable};
use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use self::script::{Script, endings};
use crate::leaf::Leaf;

use self::subgraphs::Subgraphs;
use crate::Recipe;
use crate::atom::{Atom, atom, mix};
use crate::meaning::Meaning;
use crate::tally::{Seen, Tally};
use crate::treebank::{Analysis, BASE, Body, SILENT};

/// The numbers of two inflections, and of the scripts that copy the lemma and that give nothing.
const BASE_NUMBER: u32 = 0;
const SILENT_NUMBER: u32 = 1;

/// With how many lemmas a subgraph must have been a word to be taken for one with any.
const PRODUCTIVE: usize = 4;

/// A word's inflection and script, by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Form {
    pub inflection: u32,
    pub script: u32,
}

impl Form {
    pub fn is_silent(&self) -> bool {
        self.inflection == SILENT_NUMBER
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lexicon {
    pub subgraphs: Subgraphs,
    delexicalise: bool,
    inflections: SymbolTable,
    scripts: IndexSet<Script, FxBuildHasher>,
    /// The inflections of each class.
    paradigms: Tally,
    /// The scripts of each word in each inflection, and of each ending, counted by lemma.
    spellings: Tally,
    /// For people to read: each subgraph with each of its words, and their count.
    entries: Vec<((Label, Label), u32)>,
}

impl Lexicon {
    pub fn learn(analyses: &[Analysis], recipe: &Recipe) -> Self {
        let mut lexicon = Self {
            subgraphs: Subgraphs::default(),
            delexicalise: recipe.delexicalise,
            inflections: SymbolTable::default(),
            scripts: [Script::COPY, Script::Literal(Label::default())].into_iter().collect(),
            paradigms: Tally::default(),
            spellings: Tally::default(),
            entries: Vec::new(),
        };
        lexicon.inflections.intern(BASE);
        lexicon.inflections.intern(SILENT);
        let mut entries = IndexMap::<_, _, FxBuildHasher>::default();
        let mut lemmas: FxHashMap<Atom, FxHashSet<Atom>> = FxHashMap::default();
        for analysis in analyses {
            checkpoint();
            let meaning = &analysis.meaning;
            for (leaf, inflection, text) in words(analysis) {
                let script = Script::between(&meaning.nodes[leaf.main].lemma, &text);
                let form = Form {
                    inflection: lexicon.inflections.intern(inflection).0,
                    script: lexicon.scripts.insert_full(script).0 as u32,
                };
                let entry = entries.entry((leaf.word, form));
                let (_, count) = entry.or_insert_with(|| ((describe(meaning, &leaf), text), 0u32));
                *count += 1;
                lexicon.count(meaning, &leaf, form, *count == 1);
                if (2..=recipe.subgraph_size).contains(&leaf.nodes.len()) {
                    let known = lemmas.entry(leaf.class).or_default();
                    known.insert(leaf.word);
                    let is_productive = recipe.delexicalise && known.len() >= PRODUCTIVE;
                    lexicon.subgraphs.add(meaning, &leaf, is_productive);
                }
            }
        }
        for analysis in analyses {
            checkpoint();
            let is_word = |body: &Body| matches!(body, Body::Word { .. });
            let words = analysis.phrases.iter().filter(|phrase| is_word(&phrase.body));
            let words: Vec<_> = words.map(|phrase| phrase.nodes).collect();
            lexicon.subgraphs.observe(&analysis.meaning, &words);
        }
        lexicon.entries = entries.into_values().collect();
        lexicon
    }

    fn count(&mut self, meaning: &Meaning, leaf: &Leaf, form: Form, is_new: bool) {
        let main = &meaning.nodes[leaf.main];
        if form.inflection == SILENT_NUMBER && !main.lemma.is_empty() {
            return;
        }
        self.paradigms.add_all(self.paradigm_keys(meaning, leaf), form.inflection);
        self.spellings.add_all(self.word_keys(meaning, leaf, form.inflection), form.script);
        if is_new && self.spell(meaning, leaf, form.script).ends_with(['d', 't']) {
            self.spellings.add_all(self.twin_key(meaning, leaf, form.inflection), form.script);
        }
        if is_new && self.scripts[form.script as usize].keeps_case() {
            self.spellings.add_all(self.ending_keys(meaning, leaf, form.inflection), form.script);
        }
    }

    /// What rules know the leaf by.
    pub fn preterminal(&self, leaf: &Leaf) -> Atom {
        if self.delexicalise { leaf.class } else { leaf.word }
    }

    /// The coarsest class that still tells how a leaf inflects.
    fn paradigm(meaning: &Meaning, leaf: &Leaf) -> Atom {
        let main = &meaning.nodes[leaf.main];
        let is_plain = leaf.nodes.len() == 1 && main.is_open_class && !main.has_constant;
        if is_plain && !main.name.ends_with("_unknown") { main.kind } else { leaf.class }
    }

    fn paradigm_keys(&self, meaning: &Meaning, leaf: &Leaf) -> [Atom; 2] {
        [leaf.class, mix([Self::paradigm(meaning, leaf)])]
    }

    /// The two participles in `-ed` are spelt alike.
    fn spelling(&self, inflection: u32) -> Atom {
        let name = &self.inflections[Symbol(inflection)];
        atom(if name == "v_psp" { "v_pas" } else { name })
    }

    /// The word itself, then its lemma in any sense.
    fn word_keys(&self, meaning: &Meaning, leaf: &Leaf, inflection: u32) -> [Atom; 2] {
        let (lemma, spelling) = (atom(&meaning.nodes[leaf.main].lemma), self.spelling(inflection));
        [mix([leaf.word, spelling]), mix([lemma, Self::paradigm(meaning, leaf), spelling])]
    }

    /// A past tense and a participle that end in `d` or `t` are alike, so either shows the other.
    fn twin_key(&self, meaning: &Meaning, leaf: &Leaf, inflection: u32) -> Option<Atom> {
        let is_past = ["v_pst", "v_pas"].map(atom).contains(&self.spelling(inflection));
        (is_past && leaf.nodes.len() == 1).then(|| mix([atom(&meaning.nodes[leaf.main].lemma)]))
    }

    fn ending_keys(&self, meaning: &Meaning, leaf: &Leaf, inflection: u32) -> [Atom; 6] {
        let class = mix([Self::paradigm(meaning, leaf), self.spelling(inflection)]);
        endings(&meaning.nodes[leaf.main].lemma).map(|ending| mix([class, ending]))
    }

    /// The scripts that the leaf's lemma was seen with.
    fn seen(&self, meaning: &Meaning, leaf: &Leaf, inflection: u32) -> &[Seen] {
        let keys = self.word_keys(meaning, leaf, inflection).into_iter();
        self.spellings.back_off(keys.chain(self.twin_key(meaning, leaf, inflection)))
    }

    /// Whether anything is known of how to say the leaf.
    pub fn knows(&self, meaning: &Meaning, leaf: &Leaf) -> bool {
        !meaning.nodes[leaf.main].lemma.is_empty() || !self.paradigms.get(leaf.class).is_empty()
    }

    /// Never empty. The commonest comes first.
    pub fn inflections(&self, meaning: &Meaning, leaf: &Leaf) -> &[Seen] {
        match self.paradigms.back_off(self.paradigm_keys(meaning, leaf)) {
            [] if meaning.nodes[leaf.main].lemma.is_empty() => &[(SILENT_NUMBER, 1)],
            [] => &[(BASE_NUMBER, 1)],
            seen => seen,
        }
    }

    /// Never empty. The commonest comes first. A lemma that was not seen in this inflection is
    /// spelt as most lemmas that end like it are, and a constant may always be.
    pub fn scripts(&self, meaning: &Meaning, leaf: &Leaf, inflection: u32) -> SmallVec<[u32; 4]> {
        if inflection == SILENT_NUMBER {
            return smallvec::smallvec![SILENT_NUMBER];
        }
        let main = &meaning.nodes[leaf.main];
        let seen = self.seen(meaning, leaf, inflection);
        let mut scripts: SmallVec<[u32; 4]> = seen.iter().map(|seen| seen.0).collect();
        // A word that was seen only with a capital may have stood in a heading.
        let is_doubtful =
            |&(script, count): &Seen| count < 3 && self.scripts[script as usize].changes_case();
        if seen.iter().all(is_doubtful) || main.has_constant {
            let endings = self.ending_keys(meaning, leaf, inflection).into_iter();
            let mut commonest = endings.filter_map(|key| self.spellings.get(key).first());
            let fits = |script: u32| self.scripts[script as usize].fits(&main.lemma);
            let regular = commonest.find(|&&(script, lemmas)| lemmas > 2 && fits(script));
            let regular = regular.map_or(BASE_NUMBER, |seen| seen.0);
            if !scripts.contains(&regular) {
                scripts.push(regular);
            }
        }
        scripts
    }

    /// Whether the leaf's lemma was never seen in `inflection`, though it is not the plain one.
    pub fn is_guess(&self, meaning: &Meaning, leaf: &Leaf, inflection: u32) -> bool {
        inflection > SILENT_NUMBER && self.seen(meaning, leaf, inflection).is_empty()
    }

    /// The form of a word of the treebank that the lexicon was learned from.
    pub fn form(&self, meaning: &Meaning, leaf: &Leaf, inflection: &str, text: &str) -> Form {
        let script = Script::between(&meaning.nodes[leaf.main].lemma, text);
        Form {
            inflection: self.inflections.get(inflection).map_or(BASE_NUMBER, |symbol| symbol.0),
            script: self.scripts.get_index_of(&script).map_or(BASE_NUMBER, |script| script as u32),
        }
    }

    pub fn spell(&self, meaning: &Meaning, leaf: &Leaf, script: u32) -> String {
        self.scripts[script as usize].apply(&meaning.nodes[leaf.main].lemma)
    }

    /// Each subgraph's predicates with each of its words, and how often they were seen together.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (&str, &str, u32)> {
        self.entries.iter().map(|((graph, text), count)| (graph.as_str(), text.as_str(), *count))
    }

    pub fn inflection_count(&self) -> usize {
        self.inflections.len()
    }

    pub fn script_count(&self) -> usize {
        self.scripts.len()
    }

    pub fn is_valid(&self) -> bool {
        self.inflections.len().min(self.scripts.len()) > SILENT_NUMBER as usize
            && self.paradigms.is_valid(self.inflections.len())
            && self.spellings.is_valid(self.scripts.len())
    }
}

/// Each word's subgraph, inflection and text.
fn words(analysis: &Analysis) -> impl Iterator<Item = (Leaf, &Label, Label)> {
    analysis.phrases.iter().filter_map(|phrase| {
        let Body::Word { inflection } = &phrase.body else { return None };
        let leaf = Leaf::new(&analysis.meaning, phrase.nodes);
        Some((leaf, inflection, analysis.text(phrase.core.clone())))
    })
}

fn describe(meaning: &Meaning, leaf: &Leaf) -> Label {
    let name = |at: usize| match &meaning.nodes[at] {
        node if node.has_constant => format!("{}({:?})", node.name, node.lemma),
        node => node.name.to_string(),
    };
    leaf.nodes.iter().map(name).collect::<Vec<_>>().join(" ").into()
}
