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
mod limits;
mod matching;
mod model;
mod notation;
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
mod tally;
mod tokens;
mod trace;
mod train;
mod tune;

pub use error::{GenerateError, TrainError};
pub use example::Example;
pub use generator::Sizes;
pub use limits::MAX_NODES;
pub use model::Generator;
pub use recipe::{Recipe, RuleRecipe, SearchRecipe, TuningRecipe};
pub use saved::VERSION;
pub use shard::Shard;
