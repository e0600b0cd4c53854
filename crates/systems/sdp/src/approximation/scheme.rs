//! The ways to approximate a graph by a tree.

use serde::{Deserialize, Serialize};

/// How the edges of the tree are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Traversal {
    /// Each token keeps the edge from its nearest predicate.
    Official,
    /// As `Official`, after flipping the edges that enter a re-entrant token from a root.
    Local,
    /// Depth-first from the tops, flipping the edges that are walked backwards.
    Dfs,
    /// The spanning tree with the fewest flipped edges, and then the fewest implied ones.
    Spanning,
}

/// How edges that a tree cannot hold are brought back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Trim {
    None,
    Triangles(Mode),
    Squares(Mode),
    /// A classifier predicts them from paths in the tree.
    Learned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    /// Every cycle is trimmed, and a label records it.
    Radical,
    /// Only cycles of a known pattern of lemmas are, and no label is added.
    Conservative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scheme {
    pub traversal: Traversal,
    pub trim: Trim,
}

impl Scheme {
    /// Whether [`Approximation::fit`](crate::Approximation::fit) makes use of its graphs.
    pub fn needs_graphs(self) -> bool {
        use {Mode::Conservative, Trim::*};
        matches!(self.trim, Learned | Triangles(Conservative) | Squares(Conservative))
    }
}
