//! Pruning by the best derivation through each edge.

use crate::{Edge, Forest, Viterbi};

impl Forest {
    /// For each node, how far the best derivation through it is below the best of all.
    /// The forest must have no cycles.
    pub fn slack(&self, score: impl Fn(&Edge) -> f64) -> Vec<f64> {
        let inside = self.inside(|edge| Viterbi(score(edge)));
        let mut slack = vec![f64::INFINITY; inside.len()];
        slack[self.root()] = 0.0;
        for edge in self.edges().iter().rev() {
            let through = edge.tails().fold(score(edge), |sum, tail| sum + inside[tail].0);
            let lost = slack[edge.head()] + (inside[edge.head()].0 - through);
            edge.tails().for_each(|tail| slack[tail] = slack[tail].min(lost));
        }
        slack
    }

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
