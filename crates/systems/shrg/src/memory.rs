//! The training examples of a language, kept to compare new sentences and graphs with.

use std::sync::OnceLock;

use semtrans_graph::Symbol;
use semtrans_learn::{Corpus, LexicalTable, NextWord, Regression};
use semtrans_text::is_punctuation;
use serde::{Deserialize, Serialize};

use crate::check::Check;
use crate::features::{cues, of_graph, of_sentence, of_words, spelled_out};
use crate::lexicon::Lexicon;
use crate::links::LinkModel;
use crate::phrasebook::Phrasebook;

const RIDGE: f32 = 2.0;

/// Examples keep their numbers, the same in all languages trained together. Those that are held
/// out are empty.
#[derive(Serialize, Deserialize)]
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
    #[serde(skip)]
    by_sentence: OnceLock<Regression>,
    #[serde(skip)]
    by_graph: OnceLock<Regression>,
    #[serde(skip)]
    phrasebook: OnceLock<Phrasebook>,
}

impl Check for Memory {
    fn fits(&self, lexicon: &Lexicon) -> bool {
        self.sentences.iter().flatten().all(|word| word.index() < lexicon.words.len())
            && self.links.is_well_formed()
            && self.words_given_labels.is_well_formed()
            && self.labels_given_words.is_well_formed()
            && self.next_label.is_well_formed()
    }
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
