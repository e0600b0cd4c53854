//! Words and their numbers.

use semtrans_graph::{Symbol, SymbolTable};
use serde::{Deserialize, Serialize};

/// A word's number in one model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(pub u32);

impl WordId {
    /// `<unk>`, which stands for every word that the model lacks.
    pub const UNKNOWN: Self = Self(0);
    /// `<s>`
    pub const BEGIN: Self = Self(1);
    /// `</s>`
    pub const END: Self = Self(2);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

const MARKERS: [&str; 3] = ["<unk>", "<s>", "</s>"];

/// Starts with the three markers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Vocabulary(SymbolTable);

impl Vocabulary {
    pub fn new() -> Self {
        let mut vocabulary = Self(SymbolTable::default());
        for marker in MARKERS {
            vocabulary.intern(marker);
        }
        vocabulary
    }

    pub fn intern(&mut self, word: &str) -> WordId {
        WordId(self.0.intern(word).0)
    }

    pub fn get(&self, word: &str) -> Option<WordId> {
        self.0.get(word).map(|symbol| WordId(symbol.0))
    }

    pub fn text(&self, word: WordId) -> &str {
        &self.0[Symbol(word.0)]
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn has_markers(&self) -> bool {
        (0..).zip(MARKERS).all(|(id, marker)| self.get(marker) == Some(WordId(id)))
    }

    /// The same words in an order that does not depend on which came first, and each word's new
    /// number.
    pub fn sorted(&self) -> (Self, Vec<WordId>) {
        let mut words: Vec<_> = self.0.iter().skip(MARKERS.len()).collect();
        words.sort_unstable_by_key(|&(_, text)| text);
        let mut sorted = Self::new();
        let mut renumbered: Vec<_> = (0..self.len() as u32).map(WordId).collect();
        for (symbol, text) in words {
            renumbered[symbol.index()] = sorted.intern(text);
        }
        (sorted, renumbered)
    }
}
