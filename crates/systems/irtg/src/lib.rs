//! Bolinas and Alto grammars.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! Both kinds of file load into one [`Grammar`], an interpreted regular tree grammar: each rule has
//! an *image* on every *side*, in that side's algebra. Parsing any sides gives [`Derivations`], and
//! each derivation has a value on every side.

mod algebra;
mod alto;
mod bolinas;
mod check;
mod derivations;
mod fault;
pub mod fourlang;
mod grammar;
mod instances;
mod load;
mod matching;
mod no_parse;
pub mod noun_phrases;
mod options;
mod parse;
mod rule;
mod terms;
mod train;
mod wildcard;

pub use bolinas::{ExportError, export};
pub use derivations::{Candidate, Derivations, Total, Unlisted};
pub use grammar::{Grammar, UnknownSide};
pub use instances::{Field, Instance, Instances};
pub use load::Mistakes;
pub use no_parse::NoParse;
pub use options::Options;
pub use parse::Limits;
pub use train::{Observations, Schedule, Unbounded};
