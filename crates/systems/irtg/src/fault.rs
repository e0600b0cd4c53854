//! Mistakes in a text, before they are given a line and a column.

use semtrans_graph::MAX_DEPTH;
use semtrans_text::SyntaxError;

/// The chart parsers number a rule's children with one byte.
pub(crate) const MAX_CHILDREN: usize = u8::MAX as usize;

/// Past this many errors, more would only bury the first.
pub(crate) const MAX_ERRORS: usize = 100;

/// What is wrong at a byte offset of some text.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub offset: usize,
    pub cause: String,
}

impl Fault {
    pub fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into() }
    }

    pub fn too_deep(offset: usize) -> Self {
        Self::new(offset, format!("it is nested more than {MAX_DEPTH} deep"))
    }

    pub fn too_many_children(offset: usize) -> Self {
        Self::new(offset, format!("a rule may have {MAX_CHILDREN} children at most"))
    }

    /// The error of another reader in `text`, which itself starts at `start`.
    pub fn within(text: &str, start: usize, error: SyntaxError) -> Self {
        let lines_before = text.split_inclusive('\n').take(error.line - 1);
        let line: usize = lines_before.map(str::len).sum();
        let column: usize = text[line..].chars().take(error.column - 1).map(char::len_utf8).sum();
        Self::new(start + line + column, error.cause)
    }

    pub fn located(self, text: &str) -> SyntaxError {
        SyntaxError::at(text, self.offset, self.cause)
    }
}

#[derive(Default)]
pub(crate) struct Report {
    pub errors: Vec<Fault>,
    pub warnings: Vec<Fault>,
}

impl Report {
    pub fn is_full(&self) -> bool {
        self.errors.len() >= MAX_ERRORS
    }

    pub fn warn(&mut self, offset: usize, cause: impl Into<String>) {
        self.warnings.push(Fault::new(offset, cause));
    }

    /// Notes the error, if it is one.
    pub fn note<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.errors.push(fault)).ok()
    }
}
