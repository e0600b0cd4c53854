//! Reading files as people save them, tokenising and detokenising.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod atomic;
mod decoding;
mod error;
mod lines;

pub use atomic::write_atomically;
pub use decoding::Encoding;
pub use error::{InputError, SyntaxError};
pub use lines::{Line, Lines};
