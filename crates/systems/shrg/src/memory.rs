//! The training examples of a language, kept to compare new sentences and graphs with.

use std::sync::OnceLock;

use semtrans_graph::Symbol;
use semtrans_learn::{Corpus, LexicalTable, NextWord, Regression};
use semtrans_sections::{Damage, SectionWriter, Sections};
use semtrans_text::is_punctuation;

use crate::features::{cues, of_graph, of_sentence, of_words, spelled_out};
use crate::lexicon::Lexicon;
use crate::links::LinkModel;
use crate::phrasebook::Phrasebook;

const RIDGE: f32 = 2.0;

/// Examples keep their numbers, the same in all languages trained together. Those that are held
/// out are empty.
pub struct Memory {
    /// With placeholders for names.
    pub sentences: Vec<Vec<Symbol>>,
    graphs: Vec<Vec<u64>>,
    is_punctuation: Vec<bool>,
    pub links: LinkModel,
    pub words_given_labels: LexicalTable,
    pub labels_given_words: LexicalTable,
    /// Spells a graph out, label by label, given its sentence.
    pub next_label: NextWord,
    by_sentence: OnceLock<Regression>,
    by_graph: OnceLock<Regression>,
    phrasebook: OnceLock<Phrasebook>,
}

fn fill<T>(
    index: &OnceLock<T>,
    load: impl Fn() -> Result<Option<T>, Damage>,
) -> Result<(), Damage> {
    if index.get().is_none()
        && let Some(loaded) = load()?
    {
        index.get_or_init(|| loaded);
    }
    Ok(())
}

fn unpunctuated(sentence: &[Symbol], is_punctuation: &[bool]) -> Vec<Symbol> {
    let is_word = |word: &Symbol| is_punctuation.get(word.index()) != Some(&true);
    sentence.iter().copied().filter(is_word).collect()
}

impl Memory {
    pub fn new(corpus: &Corpus, examples: &[usize], seed: u64) -> Self {
        let count = corpus.examples.len();
        let (mut sentences, mut graphs, mut labels) =
            (vec![vec![]; count], vec![vec![]; count], vec![vec![]; count]);
        for &index in examples {
            let example = &corpus.examples[index];
            sentences[index].clone_from(&example.words);
            labels[index] = spelled_out(&example.graph);
            graphs[index] = of_graph(&example.graph);
            graphs[index].sort_unstable();
            graphs[index].dedup();
        }
        let is_punctuation: Vec<bool> =
            corpus.words.iter().map(|(_, word)| is_punctuation(word)).collect();
        let with_cues = |&index: &usize| {
            (cues(&unpunctuated(&sentences[index], &is_punctuation)), &labels[index][..])
        };
        let pairs = labels.iter().zip(&sentences).map(|(labels, words)| (&labels[..], &words[..]));
        Self {
            links: LinkModel::new(examples.iter().map(|&index| &corpus.examples[index].graph)),
            words_given_labels: LexicalTable::train(pairs.clone()),
            labels_given_words: LexicalTable::train(pairs.map(|(labels, words)| (words, labels))),
            next_label: NextWord::train(&Vec::from_iter(examples.iter().map(with_cues)), seed),
            is_punctuation,
            sentences,
            graphs,
            by_sentence: OnceLock::new(),
            by_graph: OnceLock::new(),
            phrasebook: OnceLock::new(),
        }
    }

    pub fn save(&self, writer: &mut SectionWriter) {
        writer.table("examples.sentences", &self.sentences);
        writer.table("examples.graphs", &self.graphs);
        writer.table("examples.punctuation", &self.is_punctuation);
        writer.table("links", &self.links);
        writer.table("words_given_labels", &self.words_given_labels);
        writer.table("labels_given_words", &self.labels_given_words);
        writer.table("next_label", &self.next_label);
        self.by_sentence().save("examples.by_sentence", writer);
        self.by_graph().save("examples.by_graph", writer);
        self.phrasebook().save("examples.ngrams", writer);
    }

    /// Without its indexes.
    pub fn load(sections: &Sections, lexicon: &Lexicon) -> Result<Self, Damage> {
        let memory = Self {
            sentences: sections.table("examples.sentences")?,
            graphs: sections.table("examples.graphs")?,
            is_punctuation: sections.table("examples.punctuation")?,
            links: sections.table("links")?,
            words_given_labels: sections.table("words_given_labels")?,
            labels_given_words: sections.table("labels_given_words")?,
            next_label: sections.table("next_label")?,
            by_sentence: OnceLock::new(),
            by_graph: OnceLock::new(),
            phrasebook: OnceLock::new(),
        };
        let is_sound = memory.sentences.iter().flatten().all(|w| w.index() < lexicon.words.len())
            && memory.links.is_well_formed()
            && memory.words_given_labels.is_well_formed()
            && memory.labels_given_words.is_well_formed()
            && memory.next_label.is_well_formed();
        Damage::unless(is_sound, "memory of examples").map(|()| memory)
    }

    /// An index that the file lacks is built on first use.
    pub fn load_for_analysis(&self, sections: &Sections) -> Result<(), Damage> {
        let examples = self.sentences.len();
        fill(&self.by_sentence, || Regression::load("examples.by_sentence", sections, examples))?;
        self.load_by_graph(sections)
    }

    pub fn load_for_generation(&self, sections: &Sections) -> Result<(), Damage> {
        fill(&self.phrasebook, || Phrasebook::load("examples.ngrams", sections, &self.sentences))?;
        self.load_by_graph(sections)
    }

    fn load_by_graph(&self, sections: &Sections) -> Result<(), Damage> {
        fill(&self.by_graph, || Regression::load("examples.by_graph", sections, self.graphs.len()))
    }

    /// A sentence as analysis sees it.
    pub fn unpunctuated(&self, example: usize) -> Vec<Symbol> {
        unpunctuated(&self.sentences[example], &self.is_punctuation)
    }

    /// The share of the examples that have the word.
    pub fn share_with(&self, word: Symbol) -> f64 {
        self.by_sentence().frequency(of_words(&[word])) as f64 / self.sentences.len() as f64
    }

    pub fn graph_features(&self, example: usize) -> &[u64] {
        self.graphs.get(example).map_or(&[], Vec::as_slice)
    }

    pub fn by_sentence(&self) -> &Regression {
        let features = |example: usize| match self.sentences[example].is_empty() {
            true => Vec::new(),
            false => of_sentence(&self.unpunctuated(example)),
        };
        self.by_sentence
            .get_or_init(|| Regression::new((0..self.sentences.len()).map(features), RIDGE))
    }

    pub fn by_graph(&self) -> &Regression {
        self.by_graph.get_or_init(|| Regression::new(self.graphs.iter().cloned(), RIDGE))
    }

    pub fn phrasebook(&self) -> &Phrasebook {
        self.phrasebook.get_or_init(|| Phrasebook::new(&self.sentences))
    }
}
