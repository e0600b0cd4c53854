//! Hierarchical statistical semantic realisation (Horvat et al. 2015).
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! A graph is put in canonical order and cut to a tree. Its small connected *fragments* are the
//! graph sides of rules: training pairs them with words, and generation looks them up. A *cell* is
//! a node with some of its children's subtrees, which is what a nonterminal stands for.

mod align;
mod articles;
mod cells;
mod chart;
mod counts;
mod error;
mod example;
mod extract;
mod features;
mod forms;
mod fragment;
mod function_words;
mod generator;
mod input;
mod judge;
mod matching;
mod order;
mod recipe;
mod run;
mod saved;
mod search;
mod sequences;
mod sets;
mod shard;
mod sides;
mod table;
mod tokens;
mod trace;
mod train;
mod tune;
mod whole_struct;

pub use error::{GenerateError, TrainError};
pub use example::Example;
pub use generator::{Generator, Sizes};
pub use recipe::{Recipe, RuleRecipe, SearchRecipe, TuningRecipe};
pub use saved::VERSION;
pub use shard::Shard;

/// A larger graph is refused by generation, and passed over by training.
pub const MAX_NODES: usize = 1000;
const MAX_EDGES: usize = 20 * MAX_NODES;

fn is_too_large(graph: &semtrans_graph::Graph) -> bool {
    graph.node_count() > MAX_NODES || graph.edges().len() > MAX_EDGES
}
