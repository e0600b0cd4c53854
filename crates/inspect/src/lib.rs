//! Pictures, the HTML report and the local page.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
