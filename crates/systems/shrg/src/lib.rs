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
mod packed;
mod phrasebook;
mod prepare;
mod recipe;
mod show;
mod spelling;
mod train;
mod translate;
mod tuning;

pub use analysis::{Analysis, Reading};
pub use bridge::Bridge;
pub use generation::Request;
pub use language::Language;
pub use lexicon::Tokens;
pub use names::Entity;
pub use prepare::{Text, TrainingText};
pub use recipe::Recipe;
pub use train::{TrainError, Trained, train};
pub use translate::{Translation, Translator};
