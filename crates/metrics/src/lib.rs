//! Evaluation metrics.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod bag;
pub mod bleu;
pub mod chrf;
pub mod parseval;
pub mod sdp;
mod tokenizer;

pub use tokenizer::Tokenizer;
