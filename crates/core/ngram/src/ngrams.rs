//! A back-off model as a plain table.

use crate::WordId;
use crate::vocabulary::Vocabulary;

/// The bound keeps a sum of weights finite.
pub(crate) const MAX_LOGARITHM: f32 = 1e30;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ngram {
    /// The place of all words but the last, among the n-grams one word shorter.
    pub prefix: u32,
    pub word: WordId,
    pub log_probability: f32,
    pub log_backoff: f32,
}

impl Ngram {
    /// One that a file has not given a probability. It may still be the prefix of a longer one.
    pub fn unlisted(prefix: u32, word: WordId) -> Self {
        Self { prefix, word, log_probability: f32::NAN, log_backoff: 0.0 }
    }

    pub fn is_listed(&self) -> bool {
        !self.log_probability.is_nan()
    }
}

/// Each n-gram's probability and back-off weight, as logarithms to base 10.
#[derive(Debug)]
pub struct Ngrams {
    pub(crate) vocabulary: Vocabulary,
    /// By length, from 1. A unigram's place is its word's number, and its prefix is 0.
    pub(crate) levels: Vec<Vec<Ngram>>,
    pub(crate) fallback_orders: Vec<usize>,
}

impl Ngrams {
    /// The orders whose counts could not yield discounts, so that 0.5, 1 and 1.5 were used.
    pub fn fallback_orders(&self) -> &[usize] {
        &self.fallback_orders
    }
}

/// Mixes a context and a word into the high bits, and folds those into the low ones.
/// Saved tables are laid out by it.
#[inline]
pub(crate) fn hash((context, word): (u32, WordId)) -> u64 {
    let mixed = u64::from(context).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        ^ u64::from(word.0).wrapping_mul(0xC2B2_AE3D_27D4_EB4F);
    mixed ^ (mixed >> 32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_stays_as_saved_tables_have_it() {
        assert_eq!(hash((3, WordId(5))), 0x17DB_0A1D_AD2C_E6A9);
    }
}
