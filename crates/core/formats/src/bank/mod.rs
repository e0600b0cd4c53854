//! Banks of dependency graphs: CoNLL-U, SDP and MRP.
//!
//! Each module has a type that keeps all that its format can say, with `parse` and `write` for one
//! item and `read` for a file. What `write` returns lacks the last line end; in CoNLL-U and SDP
//! files a blank line follows each item.

mod anchoring;
mod bilexical;
mod blocks;
pub mod conllu;
mod format;
mod hypergraph;
pub mod mrp;
pub mod sdp;
#[cfg(test)]
mod tests;

pub use blocks::{Block, Blocks, Numbered};
pub use format::{Format, Sentences};

/// What stands in a column that has no value.
pub const BLANK: &str = "_";
