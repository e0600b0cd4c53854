//! The largest graphs and rules.

use semtrans_graph::Graph;

/// The most nodes that a rule can be set to have.
pub const MAX_PARTS: usize = 8;

/// A larger graph is refused by generation, and passed over by training.
pub const MAX_NODES: usize = 1000;

pub const MAX_EDGES: usize = 20 * MAX_NODES;

pub fn is_too_large(graph: &Graph) -> bool {
    graph.node_count() > MAX_NODES || graph.edges().len() > MAX_EDGES
}
