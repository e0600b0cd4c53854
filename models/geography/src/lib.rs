//! The built-in model of US geography, in English, Chinese and German.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

/// The name and content of each file in the model's folder.
pub static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
