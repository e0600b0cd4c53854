//! Banks of dependency graphs: CoNLL-U, SDP and MRP.
//!
//! Each module has a type that keeps all that its format can say, with `parse` and `write` for one
//! item and `read` for a file. What `write` returns lacks the last line end; in CoNLL-U and SDP
//! files a blank line follows each item.

mod anchoring;
mod bilexical;
mod blocks;
pub mod conllu;
mod hypergraph;
pub mod mrp;
pub mod sdp;
mod source;
#[cfg(test)]
mod tests;

pub use blocks::{Block, Blocks, Numbered};
pub use source::{Format, Sentences, Source};

/// What stands in a column that has no value.
pub const BLANK: &str = "_";

/// The item holds something that the target format has no way to say.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot be written as {format}: {cause}")]
pub struct Inexpressible {
    format: &'static str,
    cause: String,
}

impl Inexpressible {
    fn new(format: &'static str, cause: impl Into<String>) -> Self {
        Self { format, cause: cause.into() }
    }
}
