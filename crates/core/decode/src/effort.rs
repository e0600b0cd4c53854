//! Which search is used, and how hard it tries. Neither depends on how many strings are wanted.

use semtrans_forest::{Beam, Merge};
use serde::{Deserialize, Serialize};

/// How a language model is applied to a forest. Unpruned, all find the same strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Search {
    /// Expand the forest into a weighted automaton, compose it with the model, take shortest paths.
    Lattice,
    /// Cube pruning.
    Cube,
    /// Take the best strings under a fixed score for each use of a rule, then rescore them.
    Rerank,
}

/// How many times as wide as its recipe says a search is to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width(pub usize);

impl Default for Width {
    fn default() -> Self {
        Self(1)
    }
}

impl Width {
    pub fn count(self, count: usize) -> usize {
        count.saturating_mul(self.0)
    }

    /// As far as it keeps an input of `size` within the work of one of `largest` size.
    pub fn within(self, size: usize, largest: usize) -> Self {
        Self(self.0.min(largest / size.max(1)).max(1))
    }

    /// A margin of scores grows more slowly, as the hypotheses within it multiply.
    pub fn margin(self, margin: f64) -> f64 {
        margin * (1.0 + (self.0 as f64).ln())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Whether a string scores by its best derivation or by the sum over them. To sum, cube pruning
    /// cannot merge strings that begin and end alike, which suits short sentences.
    pub merge: Merge,
    /// Cube pruning's work at each node.
    pub beam: Beam,
    /// The combinations tried for a whole sentence, if that is more.
    pub sentence_pops: usize,
    /// For each number of words, a lattice keeps `width` states of the language model, which
    /// `pops` arcs lead to, within `margin` of the best.
    pub lattice: Beam,
    /// How many strings are reranked.
    pub rerank_depth: usize,
}

impl Effort {
    /// Nothing is pruned within the limits on work, which no setting lifts.
    pub const EXHAUSTIVE: Self = Self {
        merge: Merge::Max,
        beam: Beam::UNLIMITED,
        sentence_pops: 0,
        lattice: Beam::UNLIMITED,
        rerank_depth: usize::MAX,
    };

    pub fn widened(self, by: Width) -> Self {
        let widen = |Beam { pops, width, margin }| Beam {
            pops: by.count(pops),
            width: by.count(width),
            margin: by.margin(margin),
        };
        Self {
            merge: self.merge,
            beam: widen(self.beam),
            sentence_pops: by.count(self.sentence_pops),
            lattice: widen(self.lattice),
            rerank_depth: by.count(self.rerank_depth),
        }
    }
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            merge: Merge::Max,
            beam: Beam { pops: 100, width: 50, margin: f64::INFINITY },
            sentence_pops: 0,
            lattice: Beam { pops: 200, width: 30, margin: 12.0 },
            rerank_depth: 500,
        }
    }
}
