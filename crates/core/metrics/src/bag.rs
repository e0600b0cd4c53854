//! Clipped n-gram matching, which BLEU and chrF share.

use std::borrow::Borrow;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The n-grams of up to `N` tokens in some references, as a trie.
#[derive(Clone, Debug)]
pub(crate) struct Bag<T, const N: usize> {
    unigrams: FxHashMap<T, u32>,
    /// An n-gram's number, by those of its prefix and of its last token.
    longer: FxHashMap<(u32, u32), u32>,
    /// For each n-gram, the most times that one reference has it.
    counts: Vec<u32>,
}

impl<T: Hash + Eq, const N: usize> Bag<T, N> {
    pub fn new() -> Self {
        Self { unigrams: FxHashMap::default(), longer: FxHashMap::default(), counts: Vec::new() }
    }

    /// Adds a reference, and gives its length.
    pub fn add(&mut self, tokens: impl IntoIterator<Item = T>) -> u32 {
        let mut counts = vec![0; self.counts.len()];
        let mut ending = [0; N];
        let mut length = 0;
        for token in tokens {
            length += 1;
            let mut count = |number: &mut u32| {
                if *number == u32::MAX {
                    *number = counts.len() as u32;
                    counts.push(0);
                }
                counts[*number as usize] += 1;
                *number
            };
            let token = count(self.unigrams.entry(token).or_insert(u32::MAX));
            for n in (1..N.min(length)).rev() {
                ending[n] = count(self.longer.entry((ending[n - 1], token)).or_insert(u32::MAX));
            }
            ending[0] = token;
        }
        counts.iter_mut().zip(&self.counts).for_each(|(new, &old)| *new = old.max(*new));
        self.counts = counts;
        length as u32
    }

    /// The clipped matches of each order, and the number of tokens.
    pub fn matches<'a, Q>(&self, tokens: impl IntoIterator<Item = &'a Q>) -> ([u32; N], u32)
    where
        T: Borrow<Q>,
        Q: Hash + Eq + ?Sized + 'a,
    {
        let mut unused = SmallVec::<[u32; 256]>::from_slice(&self.counts);
        let (mut matches, mut length) = ([0; N], 0);
        // The known n-grams that end at the previous token.
        let (mut ending, mut known) = ([0; N], 0);
        for token in tokens {
            length += 1;
            let (prefixes, prefix_count) = (ending, std::mem::take(&mut known));
            let mut found = self.unigrams.get(token);
            while let Some(&number) = found {
                matches[known] += u32::from(unused[number as usize] > 0);
                unused[number as usize] = unused[number as usize].saturating_sub(1);
                ending[known] = number;
                known += 1;
                if known == N || known > prefix_count {
                    break;
                }
                found = self.longer.get(&(prefixes[known - 1], ending[0]));
            }
        }
        (matches, length)
    }
}

/// How many n-grams of each order there are in `length` tokens.
pub(crate) fn ngram_totals<const N: usize>(length: u32) -> [u32; N] {
    std::array::from_fn(|n| length.saturating_sub(n as u32))
}
