//! The shortest distinct strings of an automaton (Mohri and Riley 2002).
//!
//! A string has many paths, one for each derivation. `rustfst` removes duplicates by determinising
//! everything first, which explodes; here only the prefixes that the search visits are determinised.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustfst::Trs;
use rustfst::prelude::{CoreFst, Label, Semiring, StateId, shortest_distance};
use semtrans_graph::Symbol;

use crate::lattice::failed;
use crate::{Automaton, DecodeError};

/// The states that a prefix leads to, each with its lowest cost.
type Subset = BTreeMap<StateId, f32>;

impl Automaton {
    /// The `k` strings of lowest weight, best first.
    pub fn best_strings(&self, k: usize) -> Result<Vec<Vec<Symbol>>, DecodeError> {
        let remaining = shortest_distance(&self.0, true).map_err(failed)?;
        let best_end = |subset: &Subset| {
            let rest =
                |state: StateId| remaining.get(state as usize).map_or(f32::MAX, |w| *w.value());
            subset.iter().map(|(&state, cost)| cost + rest(state)).fold(f32::MAX, f32::min)
        };
        // A prefix without a subset is a finished string.
        let start = self.0.start().map(|state| Subset::from([(state, 0.0)]));
        let mut prefixes = vec![(Vec::new(), start)];
        // By the loss against the best string. On ties the newest prefix goes on, so that the
        // search runs straight down to a string however many are equally good.
        let mut queue = BinaryHeap::from([(Reverse(0u64), 0)]);
        let mut strings = Vec::new();
        while let Some((Reverse(loss), index)) = queue.pop().filter(|_| strings.len() < k) {
            let (words, subset) = std::mem::take(&mut prefixes[index]);
            let Some(subset) = subset else {
                strings.push(words);
                continue;
            };
            let (ending, successors) = self.successors(&subset)?;
            let longer = successors.into_iter().map(|(label, next)| {
                (best_end(&next), [&words[..], &[Symbol(label - 1)]].concat(), Some(next))
            });
            let options: Vec<_> =
                longer.chain(ending.map(|cost| (cost, words.clone(), None))).collect();
            let best = options.iter().map(|option| option.0).fold(f32::MAX, f32::min);
            for (cost, words, subset) in options {
                let millionths = (f64::from(cost - best) * 1e6) as u64;
                queue.push((Reverse(loss.saturating_add(millionths)), prefixes.len()));
                prefixes.push((words, subset));
            }
        }
        Ok(strings)
    }

    /// The cost of ending here, and the subset after each next word.
    fn successors(
        &self,
        subset: &Subset,
    ) -> Result<(Option<f32>, BTreeMap<Label, Subset>), DecodeError> {
        let mut ending: Option<f32> = None;
        let mut successors: BTreeMap<Label, Subset> = BTreeMap::new();
        for (&state, &cost) in subset {
            if let Some(weight) = self.0.final_weight(state).map_err(failed)? {
                ending = Some(ending.unwrap_or(f32::MAX).min(cost + weight.value()));
            }
            for arc in self.0.get_trs(state).map_err(failed)?.trs() {
                let next = successors.entry(arc.ilabel).or_default();
                let known = next.entry(arc.nextstate).or_insert(f32::MAX);
                *known = known.min(cost + arc.weight.value());
            }
        }
        Ok((ending, successors))
    }
}
