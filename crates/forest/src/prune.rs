//! Pruning by the best derivation through each edge.

use crate::{Edge, Forest, Viterbi};

impl Forest {
    /// Keeps the edges of every derivation that scores within `margin` of the best one.
    /// Tags stay as they are. The forest must have no cycles.
    pub fn pruned(&self, score: impl Fn(&Edge) -> f64, margin: f64) -> Forest {
        let (Viterbi(best), through) = self.marginals(|edge| Viterbi(score(edge)));
        // The same sum taken in another order may round differently.
        let floor = best - margin - 1e-9 * (1.0 + best.abs());
        let mut kept = through.into_iter().map(|Viterbi(score)| score >= floor);
        let pruned = self.retag(|edge| (kept.next() == Some(true)).then_some(edge.tag));
        pruned.unwrap_or_else(|| self.clone())
    }
}
