//! Models on disk, and their results in full detail.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod error;
mod info;
mod manifest;
mod model;
mod outcome;
mod recipe;
mod run;
mod store;
mod system;
mod train;

pub use error::Error;
pub use info::{Info, LanguageInfo};
pub use model::Model;
pub use outcome::{Candidate, Meaning, Outcome, Status};
pub use recipe::Recipe;
pub use run::{MAX_CHARACTERS, MAX_EDGES, MAX_K, MAX_WORDS, Options};
pub use semtrans_decode::{Feature, Realisation, Search};
pub use semtrans_shrg::{Entity, Text, TrainingText};
pub use system::System;
