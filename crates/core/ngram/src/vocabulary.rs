//! Words and their numbers.

use std::io;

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

    /// In a file, a word that holds white space would be read back as two.
    pub fn check_writable(&self) -> io::Result<()> {
        match self.0.iter().find(|(_, word)| word.contains(char::is_whitespace)) {
            Some((_, word)) => {
                Err(io::Error::other(format!("the word {word:?} holds white space")))
            }
            None => Ok(()),
        }
    }

    pub fn has_markers(&self) -> bool {
        (0..).zip(MARKERS).all(|(id, marker)| self.get(marker) == Some(WordId(id)))
    }
}
