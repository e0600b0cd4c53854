//! How often a subgraph that could be a constituent is one.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::atom::Atom;

/// How many observations a coarser context's estimate counts for.
const SMOOTHING: f32 = 2.0;

/// For each context, the times that it held and the times that it was seen.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Odds(#[serde(serialize_with = "crate::sorted::map")] FxHashMap<Atom, (u32, u32)>);

impl Odds {
    pub fn add<const N: usize>(&mut self, contexts: [Atom; N], held: bool) {
        for context in contexts {
            let counts = self.0.entry(context).or_default();
            *counts = (counts.0 + u32::from(held), counts.1 + 1);
        }
    }

    /// Interpolates from `prior` through `contexts`, which go from coarse to fine. The result lies
    /// strictly between 0 and 1 if `prior` does.
    pub fn estimate<const N: usize>(&self, contexts: [Atom; N], prior: f32) -> f32 {
        let counts = contexts.iter().filter_map(|context| self.0.get(context));
        let estimate = counts.fold(prior, |coarser, &(held, seen)| {
            (held as f32 + SMOOTHING * coarser) / (seen as f32 + SMOOTHING)
        });
        estimate.clamp(1e-6, 1.0 - 1e-6)
    }

    /// Forgets the contexts that were seen once and did not hold, which are most of them.
    pub fn prune(&mut self) {
        self.0.retain(|_, counts| *counts != (0, 1));
    }
}
