//! Chart parsers for strings and graphs.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! Each parser compiles one side of a list of rules into a trie, and fills a [`Chart`] bottom-up
//! from an agenda. Rules may have any number of children, be empty and form cycles.
//! Where rules have scores, a [`Survey`] of a string lists only the derivations near the best.

mod chart;
mod graph;
mod string;
mod trie;

pub use chart::{Chart, Parse, Step};
pub use graph::{
    Coverage, GraphInput, GraphItem, GraphLimits, GraphParser, Guide, NodeSet, Subgraph,
    SubgraphLimits, Unguided, parse_subgraphs,
};
pub use string::{Arc, Lattice, Span, StringParser, StringSide, Survey};
