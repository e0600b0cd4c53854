//! BLEU (Papineni et al. 2002) as sacreBLEU computes it (Post 2018).
//!
//! ```
//! use semtrans_metrics::bleu::{Reference, Stats};
//!
//! let reference = Reference::new(["which", "rivers", "cross", "ohio"]);
//! let corpus: Stats = [reference.stats(&["which", "rivers", "cross", "ohio"])].into_iter().sum();
//! assert_eq!(corpus.score(), 100.0);
//! ```

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::{AddAssign, SubAssign};

use smallvec::SmallVec;

use crate::bag::{Bag, ngram_totals};

pub const ORDER: usize = 4;

/// One sentence's references, prepared for scoring many hypotheses.
#[derive(Clone, Debug)]
pub struct Reference<T> {
    ngrams: Bag<T, ORDER>,
    lengths: SmallVec<[u32; 4]>,
}

impl<T: Hash + Eq> Reference<T> {
    pub fn new(tokens: impl IntoIterator<Item = T>) -> Self {
        let mut reference = Self { ngrams: Bag::new(), lengths: SmallVec::new() };
        reference.add(tokens);
        reference
    }

    /// Adds another right answer.
    pub fn add(&mut self, tokens: impl IntoIterator<Item = T>) {
        self.lengths.push(self.ngrams.add(tokens));
    }

    pub fn stats<'a, Q>(&self, hypothesis: impl IntoIterator<Item = &'a Q>) -> Stats
    where
        T: Borrow<Q>,
        Q: Hash + Eq + ?Sized + 'a,
    {
        let (matches, length) = self.ngrams.matches(hypothesis);
        let closest = self.lengths.iter().min_by_key(|&&other| (other.abs_diff(length), other));
        Stats { matches, totals: ngram_totals(length), reference_length: *closest.unwrap_or(&0) }
    }
}

/// All that BLEU needs to know of a sentence. A corpus has the sum of its sentences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stats {
    pub matches: [u32; ORDER],
    /// The hypothesis's n-grams of each order; the first is its length.
    pub totals: [u32; ORDER],
    pub reference_length: u32,
}

impl Stats {
    /// Corpus BLEU, from 0 to 100.
    pub fn score(&self) -> f64 {
        100.0 * self.brevity_penalty() * self.precisions().iter().product::<f64>().sqrt().sqrt()
    }

    /// From 0 to 1. Unless nothing matches, the orders without a match get 1/2, 1/4, ... of one.
    pub fn precisions(&self) -> [f64; ORDER] {
        let mut share = 1.0;
        std::array::from_fn(|n| {
            if self.matches[0] == 0 || self.totals[n] == 0 {
                return 0.0;
            }
            if self.matches[n] == 0 {
                share /= 2.0;
            }
            f64::from(self.matches[n]).max(share) / f64::from(self.totals[n])
        })
    }

    pub fn brevity_penalty(&self) -> f64 {
        if self.totals[0] >= self.reference_length {
            return 1.0;
        }
        (1.0 - f64::from(self.reference_length) / f64::from(self.totals[0])).exp()
    }

    #[inline]
    fn update(&mut self, other: Self, operation: impl Fn(u32, u32) -> u32) {
        for n in 0..ORDER {
            self.matches[n] = operation(self.matches[n], other.matches[n]);
            self.totals[n] = operation(self.totals[n], other.totals[n]);
        }
        self.reference_length = operation(self.reference_length, other.reference_length);
    }
}

impl AddAssign for Stats {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.update(other, u32::saturating_add);
    }
}

impl SubAssign for Stats {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.update(other, u32::saturating_sub);
    }
}

impl std::iter::Sum for Stats {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut sum = Self::default();
        parts.for_each(|part| sum += part);
        sum
    }
}
