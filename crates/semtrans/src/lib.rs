//! Translation through meaning.
//!
//! A [`Model`] parses a sentence into a meaning [`Graph`], and generates another language from that
//! graph. A [`Trainer`] learns a model from a few hundred examples, or from a treebank.
//!
//! ```
//! use semtrans::{Model, Options, Status};
//!
//! let model = Model::builtin()?;
//! let result = model.translate("en", "zh", "Which rivers run through Ohio?", &Options::new())?;
//! assert_eq!(result.status(), Status::Full);
//! assert!(result.text().is_some_and(|text| text.contains("俄亥俄")));
//! # Ok::<(), semtrans::Error>(())
//! ```
//!
//! This crate is the stable interface, apart from its feature `internal`. The `semtrans-*` crates
//! behind it are internal too. The wording of messages, the names of features and of stages, and
//! the built-in model's answers may change in any release.

#![warn(missing_docs)]

mod catalogue;
mod error;
mod graph;
mod input;
#[cfg(feature = "internal")]
#[doc(hidden)]
pub mod internal;
mod model;
mod options;
mod outcome;
mod pipeline;
mod pool;
mod reference;
mod stages;
mod store;
mod train;

pub use error::{Error, ErrorKind};
pub use graph::Graph;
pub use model::Model;
pub use options::{Options, Search};
pub use outcome::{Candidate, Outcome, Status, Step, Term};
pub use reference::{Fate, Verdict};
pub use train::{Progress, Role, Trainer};
