//! Chart parsers for strings and graphs.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
