//! Numbers a short word with one read of memory, where the vocabulary takes three.

use crate::WordId;
use crate::ngrams::hash;
use crate::vocabulary::Vocabulary;

/// The first and last bytes of a word, which with its length tell it from all others.
type Key = (u32, u32, u8);

const FREE: Key = (0, 0, 0);

/// By linear probing. At least half of the slots are free, and have the unknown word.
pub(crate) struct ShortWords(Vec<(Key, WordId)>);

impl ShortWords {
    pub fn new(vocabulary: &Vocabulary) -> Self {
        let size = (2 * vocabulary.len()).next_power_of_two();
        let mut words = Self(vec![(FREE, WordId::UNKNOWN); size]);
        for word in (0..vocabulary.len() as u32).map(WordId) {
            if let Some(key) = key(vocabulary.text(word).as_bytes()) {
                let at = words.slot(key);
                words.0[at] = (key, word);
            }
        }
        words
    }

    /// `None` if the word is not short.
    #[inline]
    pub fn get(&self, text: &str) -> Option<WordId> {
        Some(self.0[self.slot(key(text.as_bytes())?)].1)
    }

    #[inline]
    fn slot(&self, key: Key) -> usize {
        let mask = self.0.len() - 1;
        let mut at = (hash((key.0, WordId(key.1))) >> 24) as usize & mask;
        while self.0[at].0 != key && self.0[at].0 != FREE {
            at = (at + 1) & mask;
        }
        at
    }
}

#[inline]
fn key(bytes: &[u8]) -> Option<Key> {
    let length = bytes.len();
    let [first, last] = match length {
        1..4 => [[bytes[0], bytes[length / 2], bytes[length - 1], 0], [0; 4]],
        4..=8 => [*bytes.first_chunk()?, *bytes.last_chunk()?],
        _ => return None,
    };
    Some((u32::from_le_bytes(first), u32::from_le_bytes(last), length as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_vocabulary() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut word = || -> String {
            (0..random.usize(1..10)).map(|_| ['\0', 'a', 'b', 'é'][random.usize(..4)]).collect()
        };
        let mut vocabulary = Vocabulary::new();
        (0..3000).for_each(|_| _ = vocabulary.intern(&word()));
        let short = ShortWords::new(&vocabulary);
        for word in (0..20_000).map(|_| word()) {
            let expected = vocabulary.get(&word).unwrap_or(WordId::UNKNOWN);
            assert_eq!(short.get(&word), (word.len() <= 8).then_some(expected));
        }
    }
}
