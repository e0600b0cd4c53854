//! How often each outcome was seen in each context.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::atom::Atom;

/// An outcome's number, and its count.
pub type Seen = (u32, u32);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally(
    #[serde(serialize_with = "crate::sorted::map")] FxHashMap<Atom, SmallVec<[Seen; 2]>>,
);

impl Tally {
    pub fn add(&mut self, context: Atom, outcome: u32) {
        let row = self.0.entry(context).or_default();
        let mut at = row.iter().position(|seen| seen.0 == outcome).unwrap_or_else(|| {
            row.push((outcome, 0));
            row.len() - 1
        });
        row[at].1 += 1;
        while at > 0 && row[at].1 > row[at - 1].1 {
            row.swap(at, at - 1);
            at -= 1;
        }
    }

    pub fn add_all(&mut self, contexts: impl IntoIterator<Item = Atom>, outcome: u32) {
        contexts.into_iter().for_each(|context| self.add(context, outcome));
    }

    /// The commonest outcome comes first.
    pub fn get(&self, context: Atom) -> &[Seen] {
        self.0.get(&context).map_or(&[], |row| row)
    }

    /// The outcomes of the first context that has any.
    pub fn back_off(&self, contexts: impl IntoIterator<Item = Atom>) -> &[Seen] {
        contexts.into_iter().find_map(|context| self.0.get(&context)).map_or(&[], |row| row)
    }

    pub fn commonest(&self, contexts: impl IntoIterator<Item = Atom>) -> Option<u32> {
        self.back_off(contexts).first().map(|seen| seen.0)
    }

    pub fn commonest_by_context(&self) -> impl Iterator<Item = (Atom, u32)> {
        self.0.iter().filter_map(|(&context, row)| Some((context, row.first()?.0)))
    }

    pub fn retain(&mut self, keep: impl Fn(Seen) -> bool) {
        self.0.retain(|_, row| {
            row.retain(|seen| keep(*seen));
            !row.is_empty()
        });
    }

    /// The number of pairs of a context and an outcome.
    pub fn len(&self) -> usize {
        self.0.values().map(|row| row.len()).sum()
    }

    /// Whether each outcome is below `limit`, and was seen.
    pub fn is_valid(&self, limit: usize) -> bool {
        self.0.values().flatten().all(|&(outcome, count)| (outcome as usize) < limit && count > 0)
    }
}

/// Each outcome with the logarithm of its relative frequency.
pub fn log_frequencies(row: &[Seen]) -> impl Iterator<Item = (u32, f32)> {
    let total: f32 = row.iter().map(|seen| seen.1 as f32).sum();
    row.iter().map(move |&(outcome, count)| (outcome, (count as f32 / total).ln()))
}
