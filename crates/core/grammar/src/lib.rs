//! Synchronous hyperedge replacement grammars.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! A rule has a graph side and a string side that share its nonterminals, called its *children*.
//! Rules with the same graph side share one [`Production`], so that a graph is matched against it
//! only once.

mod feature;
mod fingerprint;
mod fragment;
mod grammar;
mod trace;

pub use feature::Feature;
pub use fingerprint::{Fingerprint, Template};
pub use fragment::{Fragment, Item};
pub use grammar::{Children, Grammar, GrammarBuilder, Piece, Pieces, Production, Rule, spell};
pub use trace::Trace;
