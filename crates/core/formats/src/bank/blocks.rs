//! What the tabular formats share: items between blank lines, and columns between tabs.

use semtrans_text::{InputError, Lines, SyntaxError, check_item_size};

use super::BLANK;
use crate::WriteError;

/// An item and the line on which it starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbered<T> {
    pub line: usize,
    pub item: T,
}

/// The text of one item, each line ended by LF.
pub type Block = Numbered<String>;

impl Block {
    /// Applies `parse`, and places a fault in `file`.
    pub fn parse<T>(
        &self,
        file: &str,
        parse: impl FnOnce(&str) -> Result<T, SyntaxError>,
    ) -> Result<Numbered<T>, InputError> {
        let item = parse(&self.item).map_err(|error| error.in_file(file, self.line))?;
        Ok(Numbered { line: self.line, item })
    }
}

/// The runs of lines between blank lines. A bad line spoils only its own block.
pub struct Blocks(Lines);

impl Blocks {
    pub fn new(lines: Lines) -> Self {
        Self(lines)
    }
}

impl Iterator for Blocks {
    type Item = Result<Block, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut block: Option<Self::Item> = None;
        while let Some(line) = self.0.next() {
            match (line, &mut block) {
                (Ok(line), None) if line.text.trim().is_empty() => {}
                (Ok(line), _) if line.text.trim().is_empty() => break,
                (_, Some(Err(_))) => {}
                (Err(error), _) => block = Some(Err(error)),
                (Ok(line), None) => {
                    block = Some(Ok(Block { line: line.number, item: line.text + "\n" }));
                }
                (Ok(line), Some(Ok(open))) => open.item.extend([&line.text, "\n"]),
            }
            if let Some(Ok(open)) = &block
                && let Err(error) = check_item_size(&open.item)
            {
                block = Some(Err(error.in_file(self.0.name(), open.line)));
            }
        }
        block
    }
}

/// The lines of an item that are not blank, without trailing blanks.
pub(super) fn rows(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').map(str::trim_end).filter(|row| !row.is_empty())
}

/// A fault at `part`, which is a slice of `text`.
pub(super) fn fault(text: &str, part: &str, cause: impl Into<String>) -> SyntaxError {
    SyntaxError::at(text, part.as_ptr() as usize - text.as_ptr() as usize, cause)
}

/// The value of a column. An empty one, as a spreadsheet leaves it, has none.
pub(super) fn filled(column: &str) -> &str {
    if column.trim_start().is_empty() { BLANK } else { column }
}

/// Appends a tab and `value`.
pub(super) fn push_column(
    out: &mut String,
    value: &str,
    format: &'static str,
) -> Result<(), WriteError> {
    if value.contains(['\t', '\n', '\r']) {
        return Err(WriteError::new(format, format!("{value:?} holds a tab or a line end")));
    }
    out.extend(["\t", filled(value)]);
    Ok(())
}

/// A line for each comment.
pub(super) fn comment_lines(comments: &[String]) -> Vec<String> {
    comments.iter().map(|comment| format!("#{}", comment.replace(['\n', '\r'], " "))).collect()
}
