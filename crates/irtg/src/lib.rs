//! Bolinas and Alto grammars.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
