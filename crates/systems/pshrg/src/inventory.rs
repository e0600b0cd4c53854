//! The string and tree sides of rules, numbered, and the treebank's steps in those numbers.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use semtrans_graph::{Label, Symbol, SymbolTable, Tree};
use semtrans_learn::progress::Stage;
use serde::{Deserialize, Serialize};

use crate::atom::{Atom, atom, mix};
use crate::leaf::Leaf;
use crate::lexicon::{Form, Lexicon};
use crate::meaning::{Join, Meaning, Node, Part};
use crate::shells::Shells;
use crate::tally::Tally;
use crate::treebank::{Analysis, Body, HOLE, Phrase};

/// The number of the wrapper, shell or gap that adds nothing, and of the nameless construction.
pub const NOTHING: u32 = 0;
/// The number of the construction that joins what no other does.
pub const GLUE: u32 = 1;

/// The tokens without meaning around a phrase, with spaces between them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Wrapper {
    pub before: Label,
    pub after: Label,
}

impl Wrapper {
    pub fn has_words(&self) -> bool {
        self.before.contains(char::is_alphanumeric) || self.after.contains(char::is_alphanumeric)
    }

    pub fn says_particle_of(&self, node: &Node) -> bool {
        let mut words =
            [&self.before, &self.after].into_iter().flat_map(|side| side.split_ascii_whitespace());
        words.any(|word| node.particles.contains(&atom(word)))
    }
}

/// How two phrases are put together. Of the wrappers, the head's comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Combination {
    pub construction: u32,
    pub head_first: bool,
    pub wrappers: [u32; 2],
    /// The punctuation between the two.
    pub gap: u32,
}

/// A phrase of the treebank.
#[derive(Clone, Copy, Debug)]
pub struct Gold {
    pub part: Part,
    pub wrapper: u32,
    pub shell: u32,
    pub body: GoldBody,
}

#[derive(Clone, Copy, Debug)]
pub enum GoldBody {
    Word(Leaf, Form),
    /// With the positions of the head and the dependent.
    Join(Combination, [usize; 2]),
}

pub struct GoldTree<'a> {
    pub meaning: &'a Meaning,
    /// Daughters come before their mothers, and the root is last.
    pub phrases: Vec<Gold>,
    /// The punctuation at the end.
    pub stop: u32,
}

impl GoldTree<'_> {
    pub fn root(&self) -> &Gold {
        &self.phrases[self.phrases.len() - 1]
    }

    pub fn join(&self, [one, other]: [usize; 2]) -> Join {
        self.meaning.join(self.phrases[one].part, self.phrases[other].part)
    }

    /// The pairs of phrases that the chart could try to join, and whether they are sisters.
    pub fn pairs(&self) -> Vec<([usize; 2], bool)> {
        let partners = self.meaning.partners();
        let mut pairs = Vec::new();
        for (one, phrase) in self.phrases.iter().enumerate() {
            let nodes = phrase.part.nodes;
            let around = nodes.iter().fold(nodes, |all, at| all | partners[at]) - nodes;
            for (other, Gold { part, .. }) in self.phrases.iter().enumerate() {
                let touches = (part.nodes & nodes).is_empty() && !(part.nodes & around).is_empty();
                if touches && phrase.part.head < part.head {
                    let union = nodes | part.nodes;
                    pairs.push(([one, other], self.phrases.iter().any(|p| p.part.nodes == union)));
                }
            }
        }
        pairs
    }
}

impl Gold {
    /// The construction, unless the phrase is a word.
    pub fn construction(&self) -> Option<u32> {
        match self.body {
            GoldBody::Word(..) => None,
            GoldBody::Join(combination, _) => Some(combination.construction),
        }
    }
}

/// Where a wrapper stands.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The mother's construction, or `None` at the root, and whether the phrase is her head.
    pub mother: Option<(u32, bool)>,
    /// The phrase's own construction, or `None` for a word.
    pub construction: Option<u32>,
    pub meaning: &'a Meaning,
    pub part: &'a Part,
}

impl Site<'_> {
    fn contexts(&self, wrapper: u32) -> [Atom; 5] {
        let head = &self.meaning.nodes[self.part.head];
        let mother = self.mother.map_or(0, |(c, is_head)| mix([c.into(), is_head.into()]));
        let wrapper = mix([wrapper.into()]);
        let placed = mix([wrapper, mother]);
        let typed = mix([placed, self.construction.map_or(head.class, Atom::from), head.kind]);
        let linked = mix([typed, self.part.open, self.part.gaps, head.context.valence]);
        [mix([linked, head.quantifier, head.tense]), linked, typed, placed, wrapper]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Inventory {
    pub constructions: SymbolTable,
    pub wrappers: IndexSet<Wrapper, FxBuildHasher>,
    pub gaps: SymbolTable,
    #[serde(with = "crate::shells")]
    pub shells: Shells,
    /// The shells that each wrapper had at each site.
    shell_choices: Tally,
}

impl Inventory {
    pub fn learn<'a>(analyses: &'a [Analysis], lexicon: &Lexicon) -> (Self, Vec<GoldTree<'a>>) {
        let mut inventory = Self {
            constructions: SymbolTable::default(),
            wrappers: [Wrapper::default()].into_iter().collect(),
            gaps: SymbolTable::default(),
            shells: [Tree::leaf(HOLE)].into_iter().collect(),
            shell_choices: Tally::default(),
        };
        inventory.constructions.intern("");
        inventory.constructions.intern("glue");
        inventory.gaps.intern("");
        let stage = Stage::begin("extracting rules", analyses.len());
        let trees = analyses.iter().map(|analysis| inventory.number(analysis, lexicon));
        let trees = trees.inspect(|_| stage.advance(1)).collect();
        (inventory, trees)
    }

    fn number<'a>(&mut self, analysis: &'a Analysis, lexicon: &Lexicon) -> GoldTree<'a> {
        let meaning = &analysis.meaning;
        let mut phrases: Vec<Gold> = Vec::with_capacity(analysis.phrases.len());
        for phrase in &analysis.phrases {
            let body = match &phrase.body {
                Body::Word { inflection } => {
                    let (leaf, text) =
                        (Leaf::new(meaning, phrase.nodes), analysis.text(phrase.core.clone()));
                    GoldBody::Word(leaf, lexicon.form(meaning, &leaf, inflection, &text))
                }
                &Body::Join { ref construction, daughters: [left, right] } => {
                    let head_first = phrases[left].part.head < phrases[right].part.head;
                    let daughters = if head_first { [left, right] } else { [right, left] };
                    let gap =
                        analysis.phrases[left].wrapped.end..analysis.phrases[right].wrapped.start;
                    let combination = Combination {
                        construction: self.constructions.intern(construction).0,
                        head_first,
                        wrappers: daughters.map(|daughter| phrases[daughter].wrapper),
                        gap: self.gaps.intern(&analysis.marks(gap)).0,
                    };
                    for (daughter, is_head) in daughters.into_iter().zip([true, false]) {
                        let mother = Some((combination.construction, is_head));
                        self.count_shell(meaning, &phrases[daughter], mother);
                    }
                    GoldBody::Join(combination, daughters)
                }
            };
            phrases.push(Gold {
                part: meaning.part(phrase.nodes),
                wrapper: self.wrappers.insert_full(wrapper(analysis, phrase)).0 as u32,
                shell: (self.shells.get_index_of(&phrase.shell))
                    .unwrap_or_else(|| self.shells.insert_full(phrase.shell.clone()).0)
                    as u32,
                body,
            });
        }
        let stop = analysis.marks(analysis.root().wrapped.end..analysis.tokens.len());
        let tree = GoldTree { meaning, phrases, stop: self.gaps.intern(&stop).0 };
        self.count_shell(meaning, tree.root(), None);
        tree
    }

    fn count_shell(&mut self, meaning: &Meaning, phrase: &Gold, mother: Option<(u32, bool)>) {
        let site =
            Site { mother, construction: phrase.construction(), meaning, part: &phrase.part };
        self.shell_choices.add_all(site.contexts(phrase.wrapper), phrase.shell);
    }

    /// The rules that most often bring in `wrapper` at such a site.
    pub fn shell(&self, wrapper: u32, site: &Site) -> &Tree {
        &self.shells
            [self.shell_choices.commonest(site.contexts(wrapper)).unwrap_or(NOTHING) as usize]
    }

    pub fn construction(&self, number: u32) -> &Label {
        &self.constructions[Symbol(number)]
    }

    /// What related constructions share: `hd-cmp` for `hd-cmp_u_c`.
    pub fn family(&self, construction: u32) -> Atom {
        let name = self.construction(construction);
        atom(name.split_once('_').map_or(name, |(family, _)| family))
    }

    /// Whether the name puts the syntactic head first, as `hd-aj_scp_c` does.
    pub fn is_left_headed(&self, construction: u32) -> bool {
        self.construction(construction).starts_with("hd")
    }

    pub fn wrapper(&self, number: u32) -> &Wrapper {
        &self.wrappers[number as usize]
    }

    pub fn gap(&self, number: u32) -> &Label {
        &self.gaps[Symbol(number)]
    }

    pub fn is_valid(&self) -> bool {
        self.constructions.len() > GLUE as usize
            && !(self.wrappers.is_empty() || self.gaps.is_empty() || self.shells.is_empty())
            && self.shell_choices.is_valid(self.shells.len())
    }
}

fn wrapper(analysis: &Analysis, phrase: &Phrase) -> Wrapper {
    Wrapper {
        before: analysis.text(phrase.wrapped.start..phrase.core.start),
        after: analysis.text(phrase.core.end..phrase.wrapped.end),
    }
}
