//! Analysers and generators learned from sentences paired with graphs, and translation through them.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod analysis;
mod bridge;
mod bundle;
mod check;
mod describe;
mod estimate;
mod examples;
mod export;
mod features;
mod folds;
mod generation;
mod language;
mod lexicon;
mod links;
mod memory;
mod names;
mod parser;
mod phrasebook;
mod prepare;
mod realiser;
mod recipe;
mod show;
mod source;
mod spelling;
mod train;
mod tuning;

pub use bridge::Bridge;
pub use export::Exported;
pub use generation::fit_to_source;
pub use language::{Language, VERSION};
pub use names::Entity;
pub use parser::Parser;
pub use prepare::{Text, TrainingText};
pub use realiser::Realiser;
pub use recipe::Recipe;
pub use train::{TrainError, Trained, train};
