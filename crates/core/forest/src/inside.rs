//! Inside and outside values in any semiring, on forests without cycles.

use crate::{Edge, Forest, LogSum, Semiring};

impl Forest {
    /// For each node, the sum over its derivations.
    pub fn inside<S: Semiring>(&self, weight: impl Fn(&Edge) -> S) -> Vec<S> {
        debug_assert!(!self.is_cyclic());
        let mut inside = vec![S::zero(); self.nodes().len()];
        for edge in self.edges() {
            let product = edge.tails().fold(weight(edge), |value, tail| value.times(&inside[tail]));
            inside[edge.head()] = inside[edge.head()].plus(&product);
        }
        inside
    }

    /// For each node, the sum over the ways to complete it to a derivation of the root.
    pub fn outside<S: Semiring>(&self, weight: impl Fn(&Edge) -> S, inside: &[S]) -> Vec<S> {
        let mut outside = vec![S::zero(); self.nodes().len()];
        outside[self.root()] = S::one();
        for edge in self.edges().iter().rev() {
            let above = outside[edge.head()].times(&weight(edge));
            for (position, tail) in edge.tails().enumerate() {
                let siblings = edge.tails().enumerate().filter(|&(other, _)| other != position);
                let around = siblings.fold(above.clone(), |value, (_, s)| value.times(&inside[s]));
                outside[tail] = outside[tail].plus(&around);
            }
        }
        outside
    }

    /// The sum over all derivations, and for each edge the sum over its uses in them.
    pub fn marginals<S: Semiring>(&self, weight: impl Fn(&Edge) -> S) -> (S, Vec<S>) {
        let inside = self.inside(&weight);
        let outside = self.outside(&weight, &inside);
        let through = |edge: &Edge| {
            let above = outside[edge.head()].times(&weight(edge));
            edge.tails().fold(above, |value, tail| value.times(&inside[tail]))
        };
        (inside[self.root()].clone(), self.edges().iter().map(through).collect())
    }

    /// The log of the total weight, and how often each edge is expected in a derivation.
    pub fn posteriors(&self, score: impl Fn(&Edge) -> f64) -> (f64, Vec<f64>) {
        let (LogSum(total), marginals) = self.marginals(|edge| LogSum(score(edge)));
        (total, marginals.into_iter().map(|LogSum(mass)| (mass - total).exp()).collect())
    }
}
