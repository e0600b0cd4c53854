//! How much input is taken at once, so that no file can fill the memory.

use crate::SyntaxError;

/// The most that is read in search of the end of a line or of an item.
pub const MAX_READ_BYTES: usize = 64 << 20;
/// Less, as a parsed item can take a hundred times the room of its text.
const MAX_ITEM_BYTES: usize = 2 << 20;

/// Refuses the text of a graph, a tree or a table that is too large to parse.
pub fn check_item_size(text: &str) -> Result<(), SyntaxError> {
    if text.len() <= MAX_ITEM_BYTES {
        return Ok(());
    }
    Err(SyntaxError::at(text, 0, format!("the item is longer than {} MiB", MAX_ITEM_BYTES >> 20)))
}
