//! Packed forests and the algorithms that read them.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! A [`Forest`] knows nothing of graphs or words. Its nodes and edges carry a *tag*, a number that
//! its maker uses to look up what they stand for, and every algorithm takes its weights as a
//! function of an edge. Scores are logarithms: higher is better.

mod count;
mod cube;
mod expectation;
mod forest;
mod inside;
mod intersect;
mod kbest;
mod minimise;
mod prune;
mod refined;
mod semiring;

pub use cube::{Beam, Merge, Refiner, refine};
pub use expectation::Distribution;
pub use forest::{Edge, Forest, ForestBuilder, NodeId};
pub use kbest::{Derivation, KBest};
pub use num_bigint::BigUint;
pub use refined::Refined;
pub use semiring::{Count, LogSum, Semiring, Viterbi, log_add};
