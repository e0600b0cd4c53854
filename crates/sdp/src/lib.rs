//! Semantic dependency parsing by tree approximation.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
