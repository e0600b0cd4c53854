//! Alignment, rule extraction, weight estimation and tuning.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

pub mod align;
pub mod mert;
