//! Evaluation metrics.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod bag;
pub mod bleu;
mod bootstrap;
pub mod chrf;
mod lockstep;
pub mod parseval;
pub mod sdp;
pub mod smatch;
mod tokenizer;

pub use bootstrap::bootstrap_interval;
pub use lockstep::{UnequalLengths, in_lockstep};
pub use tokenizer::Tokenizer;
