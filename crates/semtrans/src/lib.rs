//! Translation through meaning graphs, with learned synchronous hyperedge replacement grammars.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
