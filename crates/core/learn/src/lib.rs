//! Alignment, rule extraction, weight estimation and tuning.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod adagrad;
pub mod align;
pub mod choice;
mod corpus;
mod estimate;
pub mod extract;
mod heads;
mod lexical;
pub mod mert;
mod next_word;
pub mod progress;
mod regression;
mod reshape;
#[cfg(test)]
mod samples;
mod tuning;
mod weights;

pub use adagrad::AdaGrad;
pub use corpus::{Alignment, Corpus, Example, Layout, MAX_EDGES, NameLink};
pub use estimate::Estimator;
pub use lexical::LexicalTable;
pub use next_word::NextWord;
pub use regression::Regression;
pub use reshape::reshape;
pub use tuning::Tuning;
pub use weights::Weights;
