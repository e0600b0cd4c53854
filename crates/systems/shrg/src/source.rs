//! How well a translation fits the wording of its source.

use semtrans_graph::Symbol;
use semtrans_learn::{LexicalTable, NextWord};
use semtrans_sections::{Damage, SectionWriter, Sections};

use crate::features::cues;
use crate::memory::Memory;

pub struct SourceModel {
    text_given_source: LexicalTable,
    source_given_text: LexicalTable,
    next_word: NextWord,
}

impl SourceModel {
    pub fn new(source: &Memory, target: &Memory, seed: u64) -> Self {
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
        }
    }

    pub fn save(&self, writer: &mut SectionWriter) {
        writer.table("text_given_source", &self.text_given_source);
        writer.table("source_given_text", &self.source_given_text);
        writer.table("next_word", &self.next_word);
    }

    pub fn load(sections: &Sections) -> Result<Self, Damage> {
        let model = Self {
            text_given_source: sections.table("text_given_source")?,
            source_given_text: sections.table("source_given_text")?,
            next_word: sections.table("next_word")?,
        };
        let is_sound = model.text_given_source.is_well_formed()
            && model.source_given_text.is_well_formed()
            && model.next_word.is_well_formed();
        Damage::unless(is_sound, "model of the source").map(|()| model)
    }
}

/// One reading of the sentence that is being translated.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub model: &'a SourceModel,
    /// With placeholders for names.
    pub words: &'a [Symbol],
    /// The examples that explain the sentence, with their weights.
    pub like_sentences: &'a [(usize, f32)],
}

impl Source<'_> {
    /// For these translations: the source given each, each given the source, and the network's score.
    pub fn fit(&self, sentences: &[Vec<Symbol>]) -> [Vec<f64>; 3] {
        let SourceModel { text_given_source, source_given_text, next_word } = self.model;
        let each = |score: &dyn Fn(&[Symbol]) -> f64| sentences.iter().map(|s| score(s)).collect();
        [
            each(&|text| source_given_text.score(text, self.words)),
            each(&|text| text_given_source.score(self.words, text)),
            next_word.scores(&cues(self.words), sentences),
        ]
    }
}
