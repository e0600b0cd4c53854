//! IBM Model 1 (Brown et al. 1993), trained by EM, between any two kinds of symbol.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use semtrans_graph::Symbol;
use serde::{Deserialize, Serialize};

use crate::progress::checkpoint;

const NOTHING: Symbol = Symbol(u32::MAX);
const ITERATIONS: usize = 6;
/// Smaller probabilities are not stored, and count as this much.
const FLOOR: f32 = 1e-3;

/// The probability that one symbol gives rise to another.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(into = "BTreeMap<(Symbol, Symbol), f32>", from = "BTreeMap<(Symbol, Symbol), f32>")]
pub struct LexicalTable(FxHashMap<(Symbol, Symbol), f32>);

impl LexicalTable {
    /// Learns from pairs of causes and effects.
    pub fn train<'a>(pairs: impl Iterator<Item = (&'a [Symbol], &'a [Symbol])>) -> Self {
        let mut numbers = indexmap::IndexSet::with_hasher(rustc_hash::FxBuildHasher);
        // For each effect, the parameters of its possible causes.
        let mut events: Vec<Vec<u32>> = Vec::new();
        for (causes, effects) in pairs {
            checkpoint();
            events.extend(effects.iter().map(|&effect| {
                let causes = causes.iter().chain([&NOTHING]);
                causes.map(|&cause| numbers.insert_full((cause, effect)).0 as u32).collect()
            }));
        }
        let mut probabilities = vec![1.0f32; numbers.len()];
        for _ in 0..ITERATIONS {
            checkpoint();
            let mut counts = vec![0.0f32; numbers.len()];
            for event in &events {
                let total: f32 = event.iter().map(|&p| probabilities[p as usize]).sum();
                event.iter().for_each(|&p| counts[p as usize] += probabilities[p as usize] / total);
            }
            // The extra mass keeps a rare cause from claiming all that it was seen with.
            let mut totals: FxHashMap<Symbol, f32> = FxHashMap::default();
            for (&(cause, _), count) in numbers.iter().zip(&counts) {
                *totals.entry(cause).or_insert(1.0) += count;
            }
            probabilities =
                numbers.iter().zip(counts).map(|(p, n)| n.max(1e-9) / totals[&p.0]).collect();
        }
        Self(numbers.into_iter().zip(probabilities).filter(|&(_, p)| p > FLOOR).collect())
    }

    /// Whether a table that was read from a file holds only probabilities.
    pub fn is_well_formed(&self) -> bool {
        self.0.values().all(|probability| (FLOOR..=1.0).contains(probability))
    }

    /// `None` stands for the empty cause.
    pub fn probability(&self, cause: Option<Symbol>, effect: Symbol) -> f32 {
        self.0.get(&(cause.unwrap_or(NOTHING), effect)).copied().unwrap_or(FLOOR)
    }

    /// The sum of the log probabilities of the effects, each from its likeliest cause.
    pub fn score(&self, causes: &[Symbol], effects: &[Symbol]) -> f64 {
        let best = |&effect: &Symbol| {
            let each = causes.iter().map(|&cause| self.probability(Some(cause), effect));
            f64::from(each.fold(self.probability(None, effect), f32::max).ln())
        };
        effects.iter().map(best).sum()
    }
}

// Saved in sorted order, so that the same model gives the same bytes.
impl From<LexicalTable> for BTreeMap<(Symbol, Symbol), f32> {
    fn from(table: LexicalTable) -> Self {
        table.0.into_iter().collect()
    }
}

impl From<BTreeMap<(Symbol, Symbol), f32>> for LexicalTable {
    fn from(entries: BTreeMap<(Symbol, Symbol), f32>) -> Self {
        Self(entries.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_a_hidden_dictionary() {
        let mut random = fastrand::Rng::with_seed(1);
        let causes: Vec<Vec<Symbol>> =
            (0..200).map(|_| (0..4).map(|_| Symbol(random.u32(..12))).collect()).collect();
        let effects: Vec<Vec<Symbol>> =
            causes.iter().map(|c| c.iter().rev().map(|s| Symbol(s.0 + 100)).collect()).collect();
        let table = LexicalTable::train(causes.iter().zip(&effects).map(|(c, e)| (&c[..], &e[..])));
        assert!((0..12).all(|n| table.probability(Some(Symbol(n)), Symbol(n + 100)) > 0.9));
    }
}
