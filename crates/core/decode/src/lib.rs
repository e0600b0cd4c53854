//! Ranked strings from a forest and a language model.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod cube;
mod lattice;
mod model;
mod paths;
mod realisation;
mod search;
mod wordings;

pub use lattice::Automaton;
pub use model::{LanguageModel, Ngrams};
pub use realisation::{Realisation, Search};
pub use search::{DecodeError, Decoded, Effort};
pub use semtrans_grammar::Feature;
pub use wordings::{Offer, Wordings};
