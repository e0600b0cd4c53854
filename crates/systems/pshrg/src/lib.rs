//! Generation from DMRS with a probabilistic synchronous hyperedge replacement grammar, induced from
//! the derivations of a treebank (Lo, Lam and Cheng 2022).
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! A graph is said in three passes. The chart brackets it into nested subgraphs. A model then gives
//! each bracket its construction, word order, words without meaning and punctuation, and each leaf
//! its word. Last, a decoder reads sentences off that forest.

mod atom;
mod error;
mod generator;
mod inventory;
mod leaf;
mod lexicon;
mod limits;
mod maxent;
mod meaning;
mod model;
mod odds;
mod orthography;
mod recipe;
mod saved;
mod search;
mod shells;
mod sorted;
mod table;
mod tally;
mod train;
mod tree;
mod treebank;
mod tune;

pub use error::{GenerateError, TrainError};
pub use generator::{Generator, Sizes};
pub use limits::{MAX_LINKS, MAX_NODES};
pub use recipe::{Annotation, Estimator, Recipe};
pub use saved::VERSION;
pub use tree::{Constituents, bracketed};
