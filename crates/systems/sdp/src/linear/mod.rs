//! Linear models over hashed features.
//!
//! A saved model depends on these hashes and on every template: a change to either needs a new
//! format version.

mod crf;
mod hashing;
mod learner;
mod weights;

pub use crf::Crf;
pub(crate) use hashing::templates;
pub use hashing::{atom, bucket, join};
pub use learner::{Learner, train_ranker};
pub use weights::{Candidates, Lookup, Table, Weights, argmax, softmax};

/// Each distinct item with its count, the commonest first.
pub fn by_frequency<T: Ord>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts = std::collections::BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts: Vec<(T, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts
}
