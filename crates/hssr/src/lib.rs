//! Hierarchical statistical semantic realisation (Horvat, Copestake and Byrne 2015).
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
