//! Evaluation metrics.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod bag;
pub mod bleu;
mod bootstrap;
pub mod chrf;
pub mod parseval;
pub mod sdp;
pub mod smatch;
mod tokenizer;

pub use bootstrap::bootstrap_interval;
pub use tokenizer::Tokenizer;
