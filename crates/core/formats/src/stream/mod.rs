//! Whole inputs and outputs: telling the format, cutting a stream into items, joining them again.

mod balanced;
mod detect;
mod reader;
mod writer;

pub use reader::{RawItem, Reader};
pub use writer::Writer;
