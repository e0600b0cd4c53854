//! A forest as a probability distribution over its derivations. Cycles are allowed.

use crate::{Derivation, Edge, Forest, NodeId, log_add};

/// Sums around cycles are iterated until they change by less than this share.
const SETTLED: f64 = 1e-13;
/// At the edge of divergence a sum creeps to its limit, and must get by with this.
const CREEPING: f64 = 1e-6;
const MAX_SWEEPS: usize = 10_000;

/// For each node, the chance of each edge that derives it.
pub struct Distribution<'a> {
    forest: &'a Forest,
    chances: Vec<f64>,
}

impl<'a> Distribution<'a> {
    /// Gives each derivation a chance in proportion to its weight. Also returns the logarithm of
    /// their total weight; `None` if that total is zero or has no bound.
    pub fn global(forest: &'a Forest, score: impl Fn(&Edge) -> f64) -> Option<(Self, f64)> {
        let scores: Vec<f64> = forest.edges().iter().map(score).collect();
        let through = |index: usize, inside: &[f64]| {
            scores[index] + forest.edges()[index].tails().map(|tail| inside[tail]).sum::<f64>()
        };
        let mut inside = vec![f64::NEG_INFINITY; forest.nodes().len()];
        let change = iterate(forest, || {
            forest.nodes().fold(0.0, |change: f64, node| {
                let edges = forest.incoming_range(node).map(|index| through(index, &inside));
                let sum = edges.fold(f64::NEG_INFINITY, log_add);
                // `max` passes over the NaN that two infinities give.
                change.max(sum - std::mem::replace(&mut inside[node], sum))
            })
        });
        let total = inside[forest.root()];
        let chances = forest.edges().iter().enumerate().map(|(index, edge)| {
            let chance = (through(index, &inside) - inside[edge.head()]).exp();
            if chance.is_nan() { 0.0 } else { chance }
        });
        (change < CREEPING && total.is_finite())
            .then(|| (Self { forest, chances: chances.collect() }, total))
    }

    /// Gives each edge a chance in proportion to its own weight, among the edges of its node.
    pub fn local(forest: &'a Forest, score: impl Fn(&Edge) -> f64) -> Self {
        let mut chances = Vec::with_capacity(forest.edges().len());
        for node in forest.nodes() {
            let scores = || forest.incoming(node).iter().map(&score);
            let total = scores().fold(f64::NEG_INFINITY, log_add).max(f64::MIN);
            chances.extend(scores().map(|score| (score - total).exp()));
        }
        Self { forest, chances }
    }

    /// How often each edge is expected in a derivation.
    pub fn expected_counts(&self) -> Vec<f64> {
        let forest = self.forest;
        let mut counts = vec![0.0; forest.edges().len()];
        // The visits to each node that have not yet been passed on to its edges.
        let mut arriving = vec![0.0; forest.nodes().len()];
        arriving[forest.root()] = 1.0;
        iterate(forest, || {
            for node in forest.nodes().rev() {
                let visits = std::mem::take(&mut arriving[node]);
                for index in forest.incoming_range(node) {
                    let uses = visits * self.chances[index];
                    counts[index] += uses;
                    forest.edges()[index].tails().for_each(|tail| arriving[tail] += uses);
                }
            }
            arriving.iter().sum()
        });
        counts
    }

    /// Draws a derivation, with `uniform` giving numbers from 0 up to 1. Returns `None` if the
    /// draw takes more than `max_steps` steps, which also bounds its depth.
    pub fn sample(
        &self,
        uniform: &mut impl FnMut() -> f64,
        mut max_steps: usize,
    ) -> Option<Derivation> {
        self.draw(self.forest.root(), uniform, &mut max_steps)
    }

    fn draw(
        &self,
        node: NodeId,
        uniform: &mut impl FnMut() -> f64,
        steps_left: &mut usize,
    ) -> Option<Derivation> {
        *steps_left = steps_left.checked_sub(1)?;
        let (mut left, mut chosen) = (uniform(), None);
        for index in self.forest.incoming_range(node).filter(|&index| self.chances[index] > 0.0) {
            chosen = Some(index);
            left -= self.chances[index];
            if left < 0.0 {
                break;
            }
        }
        let edge = &self.forest.edges()[chosen?];
        let children: Option<_> =
            edge.tails().map(|tail| self.draw(tail, uniform, steps_left)).collect();
        Some(Derivation { edge: edge.tag, node: self.forest.node_tag(node), children: children? })
    }
}

/// Repeats `sweep` while the change that it reports matters, and returns the last one.
fn iterate(forest: &Forest, mut sweep: impl FnMut() -> f64) -> f64 {
    let mut change = sweep();
    if !forest.is_cyclic() {
        return 0.0;
    }
    for _ in 1..MAX_SWEEPS {
        if change < SETTLED {
            break;
        }
        change = sweep();
    }
    change
}
