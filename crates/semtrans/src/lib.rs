//! Translation through meaning.
//!
//! A [`Model`] parses a sentence into a meaning [`Graph`] with a learned synchronous hyperedge
//! replacement grammar, and generates another language from that graph. A [`Trainer`] learns a
//! model from a few hundred examples.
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
//! This crate is the stable interface. The `semtrans-*` crates behind it are internal. The wording
//! of messages, the names of features and the built-in model's answers may change in any release.

#![warn(missing_docs)]

mod error;
mod graph;
mod model;
mod options;
mod outcome;
mod trainer;

pub use error::{Error, ErrorKind};
pub use graph::Graph;
pub use model::Model;
pub use options::{Options, Search};
pub use outcome::{Candidate, Outcome, Status};
pub use trainer::Trainer;

/// As the command reads text: accents composed, without a byte-order mark or carriage returns.
fn normalised(text: &str) -> String {
    let lines = semtrans_text::Lines::from_text("", text).into_texts();
    lines.map_or_else(|_| text.to_owned(), |lines| lines.join("\n"))
}
