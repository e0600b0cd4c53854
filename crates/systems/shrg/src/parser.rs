//! The half of a language that reads sentences.

use semtrans_decode::{Analysis, Width};
use semtrans_text::is_punctuation;

use crate::analysis::Analyser;
use crate::lexicon::Lexicon;
use crate::memory::Memory;

#[derive(Clone, Copy)]
pub struct Parser<'a> {
    pub(crate) lexicon: &'a Lexicon,
    pub(crate) memory: &'a Memory,
    pub(crate) analyser: &'a Analyser,
}

impl Parser<'_> {
    pub fn count_words(&self, sentence: &str) -> usize {
        self.lexicon.split(sentence).tokens.iter().filter(|token| !is_punctuation(token)).count()
    }

    /// Up to `k` readings of a sentence of at most 255 words. With `explain`, they have traces.
    pub fn analyse(&self, sentence: &str, k: usize, width: Width, explain: bool) -> Analysis {
        self.analyser.analyse(self.lexicon.read(sentence), self.memory, k, width, explain)
    }
}
