//! Counting n-grams as Kneser-Ney estimation needs them.

use rayon::slice::ParallelSliceMut;

use crate::WordId;
use crate::index::Index;
use crate::vocabulary::Vocabulary;

/// Far above any order in use, even for models of characters.
pub const MAX_ORDER: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TrainError {
    #[error("the order of a language model must be from 1 to {MAX_ORDER}, not {0}")]
    Order(usize),
    #[error("there is no text to estimate a language model from")]
    NoText,
    #[error("'{0}' marks the edge of a sentence and cannot stand inside one")]
    Marker(String),
    #[error("a count exceeds {}", u32::MAX)]
    Overflow,
}

/// An n-gram. Its prefix and suffix are places among the n-grams one word shorter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counted {
    pub prefix: u32,
    pub word: WordId,
    pub suffix: u32,
    /// At the top order or after `<s>`, its occurrences; otherwise the words seen before it.
    pub count: u32,
}

/// The n-grams of a text, up to some order. Memory grows with the distinct n-grams only.
pub struct Counts {
    pub(crate) vocabulary: Vocabulary,
    /// By length, from 1. A unigram's place is its word's number.
    pub(crate) levels: Vec<Vec<Counted>>,
    /// For each level above the first, places by prefix and word.
    indexes: Vec<Index>,
    sentence: Vec<WordId>,
}

impl Counts {
    pub fn new(order: usize) -> Result<Self, TrainError> {
        if !(1..=MAX_ORDER).contains(&order) {
            return Err(TrainError::Order(order));
        }
        let mut counts = Self {
            vocabulary: Vocabulary::new(),
            levels: vec![Vec::new(); order],
            indexes: vec![Index::default(); order],
            sentence: Vec::new(),
        };
        counts.intern_word("");
        Ok(counts)
    }

    pub fn order(&self) -> usize {
        self.levels.len()
    }

    /// Counts a sentence, which may bring its own `<s>` and `</s>`.
    pub fn add<S: AsRef<str>>(
        &mut self,
        words: impl IntoIterator<Item = S>,
    ) -> Result<(), TrainError> {
        let mut sentence = std::mem::take(&mut self.sentence);
        sentence.clear();
        sentence.extend(words.into_iter().map(|word| self.intern_word(word.as_ref())));
        let inner = sentence.strip_prefix(&[WordId::BEGIN]).unwrap_or(&sentence);
        let inner = inner.strip_suffix(&[WordId::END]).unwrap_or(inner);
        if let Some(&marker) = inner.iter().find(|&&w| w == WordId::BEGIN || w == WordId::END) {
            return Err(TrainError::Marker(self.vocabulary.text(marker).to_owned()));
        }
        let (mut level, mut place) = (0, WordId::BEGIN.0);
        for &word in inner.iter().chain(&[WordId::END]) {
            if level + 1 < self.order() {
                level += 1;
            } else {
                place = self.levels[level][place as usize].suffix;
            }
            place = self.intern(level, place, word);
            self.raise(level, place, 1)?;
        }
        self.sentence = sentence;
        Ok(())
    }

    pub(crate) fn intern_word(&mut self, text: &str) -> WordId {
        // The empty string cannot be written to a file, so it counts as an unknown word.
        let word = if text.is_empty() { WordId::UNKNOWN } else { self.vocabulary.intern(text) };
        let new = self.levels[0].len() as u32..self.vocabulary.len() as u32;
        let unigram = |id| Counted { prefix: 0, word: WordId(id), suffix: 0, count: 0 };
        self.levels[0].extend(new.map(unigram));
        word
    }

    /// The place of an n-gram. A new one is one more left context of its suffix.
    pub(crate) fn intern(&mut self, level: usize, prefix: u32, word: WordId) -> u32 {
        if level == 0 {
            return word.0;
        }
        let ngrams = &self.levels[level];
        let place = ngrams.len() as u32;
        let key_of = |ngram: &Counted| (ngram.prefix, ngram.word);
        if let Some(found) = self.indexes[level].find_or_reserve((prefix, word), ngrams, key_of) {
            return found;
        }
        let suffix = self.intern(level - 1, self.levels[level - 1][prefix as usize].suffix, word);
        self.levels[level - 1][suffix as usize].count += 1;
        self.levels[level].push(Counted { prefix, word, suffix, count: 0 });
        place
    }

    pub(crate) fn raise(&mut self, level: usize, place: u32, by: u32) -> Result<(), TrainError> {
        let count = &mut self.levels[level][place as usize].count;
        *count = count.checked_add(by).ok_or(TrainError::Overflow)?;
        Ok(())
    }

    /// Sorts each level by the numbers of its words, first word first.
    pub(crate) fn into_sorted(self) -> (Vocabulary, Vec<Vec<Counted>>) {
        drop(self.indexes);
        let mut levels = self.levels;
        let mut moved = vec![0];
        for level in &mut levels {
            // While a level is sorted, `suffix` holds each n-gram's old place.
            let mut suffixes = Vec::with_capacity(level.len());
            for (place, ngram) in (0..).zip(level.iter_mut()) {
                suffixes.push(moved[std::mem::replace(&mut ngram.suffix, place) as usize]);
                ngram.prefix = moved[ngram.prefix as usize];
            }
            level.par_sort_unstable_by_key(|n| u64::from(n.prefix) << 32 | u64::from(n.word.0));
            for (place, ngram) in (0..).zip(level.iter_mut()) {
                ngram.suffix = std::mem::replace(&mut suffixes[ngram.suffix as usize], place);
            }
            moved = suffixes;
        }
        (self.vocabulary, levels)
    }
}
