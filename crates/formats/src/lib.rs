//! File formats of graphs, trees and corpora.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

pub mod bank;
pub mod delphin;
