//! The largest graphs.

use semtrans_chart::NodeSet;

/// The most nodes that a graph may have, covert quantifiers aside.
pub const MAX_NODES: usize = NodeSet::CAPACITY;

/// The most links that a graph may have.
pub const MAX_LINKS: usize = 4 * MAX_NODES;
