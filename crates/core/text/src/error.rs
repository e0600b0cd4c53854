//! Errors that say where in the input they arose.

use std::fmt;

/// A fault in a piece of text whose origin the parser does not know.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub struct SyntaxError {
    /// Counted from 1, within the piece of text.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    pub cause: String,
}

impl SyntaxError {
    /// A fault at byte `offset` of `text`.
    pub fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        let (mut line, mut column) = (1, 1);
        for (_, character) in text.char_indices().take_while(|&(at, _)| at < offset) {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        Self { line, column, cause: cause.into() }
    }

    /// Places the fault in `file`, where the piece of text began on `first_line`.
    pub fn in_file(self, file: &str, first_line: usize) -> InputError {
        InputError {
            file: file.to_owned(),
            line: Some(first_line + self.line - 1),
            column: Some(self.column),
            cause: self.cause,
        }
    }
}

/// A fault in a named input, shown as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    pub file: String,
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub cause: String,
}

impl InputError {
    /// A fault of the file as a whole.
    pub fn new(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line: None, column: None, cause: cause.to_string() }
    }

    pub fn on_line(file: impl fmt::Display, line: usize, cause: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::new(file, cause) }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        for position in self.line.iter().chain(&self.column) {
            write!(f, ":{position}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_characters_and_shift_with_the_file() {
        let text = "ab\n河流)";
        let error = SyntaxError::at(text, text.find(')').unwrap(), "stray bracket");
        assert_eq!(error.in_file("q.txt", 10).to_string(), "q.txt:11:3: stray bracket");
    }
}
