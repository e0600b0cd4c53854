//! File formats of graphs, trees and corpora.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! Each format is a module with the verbs `parse` and `write`, for the text of one item.

pub mod bank;
pub mod bolinas;
pub mod delphin;
pub mod funql;
pub mod gqn;
pub mod penman;

mod brackets;
mod error;
mod percent;
mod scanner;

pub use error::WriteError;
