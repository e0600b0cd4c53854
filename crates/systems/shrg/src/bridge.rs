//! What two languages that were trained on parallel text know of each other, in one direction.
//! It only chooses among the realisations of the graph.

use semtrans_graph::Symbol;
use semtrans_learn::{LexicalTable, NextWord};
use serde::{Deserialize, Serialize};

use crate::features::cues;
use crate::generation::{Term, Weights};
use crate::memory::Memory;

#[derive(Serialize, Deserialize)]
pub struct Bridge {
    text_given_source: LexicalTable,
    source_given_text: LexicalTable,
    next_word: NextWord,
    pub(crate) weights: Weights,
}

impl Bridge {
    /// Whether a bridge that was read from a file can be used.
    pub fn is_well_formed(&self) -> bool {
        self.text_given_source.is_well_formed()
            && self.source_given_text.is_well_formed()
            && self.next_word.is_well_formed()
            && self.weights.are_bounded()
    }

    pub(crate) fn new(source: &Memory, target: &Memory, weights: Weights, seed: u64) -> Self {
        let sources: Vec<Vec<Symbol>> =
            (0..source.sentences.len()).map(|e| source.unpunctuated(e)).collect();
        let pairs =
            sources.iter().zip(&target.sentences).map(|(source, text)| (&source[..], &text[..]));
        let pairs = pairs.filter(|(source, text)| !source.is_empty() && !text.is_empty());
        let examples: Vec<_> = pairs.clone().map(|(source, text)| (cues(source), text)).collect();
        Self {
            text_given_source: LexicalTable::train(pairs.clone()),
            source_given_text: LexicalTable::train(pairs.map(|(source, text)| (text, source))),
            next_word: NextWord::train(&examples, seed),
            weights,
        }
    }
}

/// One reading of the sentence that is being translated.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub bridge: &'a Bridge,
    /// With placeholders for names.
    pub words: &'a [Symbol],
    /// The examples that explain the sentence, with their weights.
    pub like_sentences: &'a [(usize, f32)],
}

impl Source<'_> {
    /// How well each of these translations fits the source.
    pub fn fit(&self, sentences: &[Vec<Symbol>]) -> [(Term, Vec<f64>); 3] {
        let Bridge { text_given_source, source_given_text, next_word, .. } = self.bridge;
        let each = |score: &dyn Fn(&[Symbol]) -> f64| sentences.iter().map(|s| score(s)).collect();
        [
            (Term::SourceGivenText, each(&|text| source_given_text.score(text, self.words))),
            (Term::TextGivenSource, each(&|text| text_given_source.score(self.words, text))),
            (Term::SourceNetwork, next_word.scores(&cues(self.words), sentences)),
        ]
    }
}
