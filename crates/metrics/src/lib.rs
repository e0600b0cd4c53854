//! Evaluation metrics.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

pub mod parseval;
pub mod sdp;
