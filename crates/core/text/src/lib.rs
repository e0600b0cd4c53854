//! Reading files as people save them, tokenising and detokenising.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod atomic;
mod decoding;
mod error;
mod lines;
mod script;
mod segment;
mod size;
mod style;
mod tokens;

pub use atomic::{link_chain, writable, write_atomically};
pub use decoding::Encoding;
pub use error::{InputError, SyntaxError};
pub use lines::{Line, Lines};
pub use script::{is_cjk, is_unspaced};
pub use segment::{Segmenter, induce_words};
pub use size::{MAX_READ_BYTES, check_item_size};
pub use style::{Style, capitalised};
pub use tokens::{Sentence, is_punctuation, tokenize};
