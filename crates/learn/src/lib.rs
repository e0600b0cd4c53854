//! Alignment, rule extraction, weight estimation and tuning.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

pub mod align;
pub mod choice;
mod corpus;
pub mod extract;
mod lexical;
pub mod mert;
mod regression;

pub use corpus::{Alignment, Corpus, Example, Layout, MAX_EDGES, NameLink};
pub use lexical::LexicalTable;
pub use regression::Regression;
