//! Ranked strings from a forest and a language model.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod realisation;

pub use realisation::{Feature, Realisation, Search};
