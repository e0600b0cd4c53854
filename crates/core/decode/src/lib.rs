//! Ranked strings from a forest and a language model.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! The three searches share one model. A string scores by its best derivation or by the sum over
//! all of them, plus what the language model gives its words, where each bonus pays only once.

mod automaton;
mod cube;
mod effort;
mod estimate;
mod export;
mod lattice;
mod model;
mod reading;
mod realisation;
mod rerank;
mod search;
mod wordings;

pub use effort::{Effort, Search, Width};
pub use export::Lattice;
pub use model::{Bonuses, LanguageModel, Ngrams};
pub use reading::{Analysis, Reading};
pub use realisation::{Generated, Realisation, Request};
pub use search::Found;
pub use semtrans_grammar::Feature;
pub use wordings::{Decoded, Offer, Wordings};
