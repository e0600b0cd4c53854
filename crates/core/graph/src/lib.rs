//! Hypergraphs, trees, symbols and canonical forms.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! # Conventions
//!
//! Only edges have labels. A *concept* is an edge on one node, a *role* an edge on two, and a
//! constant is an edge on one node whose label is made by [`attribute`]. The first external node is
//! the top; a graph without external nodes has none.

mod canonical;
mod graph;
mod label;
mod symbol;
mod tree;

pub use graph::{Edge, Graph, Node, Nodes};
pub use label::{Label, attribute, quote, split_attribute, unquote};
pub use symbol::{Symbol, SymbolTable};
pub use tree::{MAX_DEPTH, Tree};
