//! A position in the text of one item, shared by the bracketed notations.

use semtrans_graph::MAX_DEPTH;
use semtrans_text::SyntaxError;

pub(crate) type Parsed<T> = Result<T, SyntaxError>;

/// Every method that looks for a token first skips white space of any script.
#[derive(Clone)]
pub(crate) struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    depth: usize,
    /// Whether full-width brackets and commas count as the plain ones.
    narrows: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, depth: 0, narrows: false }
    }

    /// For terms, which people type by hand, perhaps with a Chinese or Japanese keyboard.
    pub fn narrowing(text: &'a str) -> Self {
        Self { narrows: true, ..Self::new(text) }
    }

    fn seen_as(&self, character: char) -> char {
        if self.narrows { narrowed(character) } else { character }
    }

    /// What is left, white space included.
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// Where the next token starts.
    #[inline]
    pub fn position(&mut self) -> usize {
        if !self.text.as_bytes().get(self.offset).is_some_and(u8::is_ascii_graphic) {
            self.take_until(|character| !character.is_whitespace());
        }
        self.offset
    }

    pub fn peek(&mut self) -> Option<char> {
        self.position();
        self.rest().chars().next().map(|character| self.seen_as(character))
    }

    pub fn take(&mut self, bytes: usize) -> &'a str {
        self.offset += bytes;
        &self.text[self.offset - bytes..self.offset]
    }

    pub fn take_until(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest().find(|character| ends(self.seen_as(character)));
        self.take(end.unwrap_or(self.rest().len()))
    }

    /// The next run of characters up to white space or a delimiter; perhaps empty.
    pub fn word(&mut self, is_delimiter: impl Fn(char) -> bool) -> &'a str {
        self.position();
        self.take_until(|character| character.is_whitespace() || is_delimiter(character))
    }

    pub fn eat(&mut self, token: char) -> bool {
        let found = self.peek() == Some(token);
        if found {
            self.offset += self.rest().chars().next().map_or(0, char::len_utf8);
        }
        found
    }

    /// Enters a bracket if one is next.
    pub fn open(&mut self) -> Parsed<bool> {
        let found = self.eat('(');
        if found {
            self.descend()?;
        }
        Ok(found)
    }

    /// Leaves a bracket if its end is next.
    pub fn close(&mut self) -> bool {
        let found = self.eat(')');
        if found {
            self.ascend();
        }
        found
    }

    pub fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.error_at(self.offset - 1, too_deep()));
        }
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// The content of a string, if one is next. It stands in single, double or curly quotes, and
    /// a quote inside it is doubled or follows a backslash.
    pub fn quoted(&mut self) -> Parsed<Option<String>> {
        let Some(closers) = self.peek().and_then(closing_quotes) else { return Ok(None) };
        let mut content = String::new();
        let mut characters = self.rest().char_indices().skip(1).peekable();
        while let Some((at, character)) = characters.next() {
            if character == '\\' {
                content.extend(characters.next().map(|(_, escaped)| escaped));
            } else if !closers.contains(character)
                || characters.next_if(|&(_, next)| next == character).is_some()
            {
                content.push(character);
            } else {
                self.offset += at + character.len_utf8();
                return Ok(Some(content));
            }
        }
        Err(self.error_at(self.offset, "this quote is never closed"))
    }

    pub fn finish(&mut self) -> Parsed<()> {
        match self.peek() {
            None => Ok(()),
            Some(')') => Err(self.error_at(self.offset, "this ')' closes nothing")),
            Some(_) => Err(self.expected("the end of the item")),
        }
    }

    pub fn expected(&mut self, what: &str) -> SyntaxError {
        match self.peek() {
            Some(found) => {
                self.error_at(self.offset, format!("expected {what} but found {found:?}"))
            }
            None => self.error_at(
                self.text.trim_end().len(),
                format!("expected {what} but the item ends here"),
            ),
        }
    }

    pub fn error_at(&self, offset: usize, cause: impl Into<String>) -> SyntaxError {
        SyntaxError::at(self.text, offset, cause)
    }
}

pub(crate) fn narrowed(character: char) -> char {
    match character {
        '（' => '(',
        '）' => ')',
        '，' => ',',
        _ => character,
    }
}

pub(crate) fn too_deep() -> String {
    format!("it is nested more than {MAX_DEPTH} deep")
}

/// The marks that may end a string which `opener` begins.
pub(crate) fn closing_quotes(opener: char) -> Option<&'static str> {
    match opener {
        '\'' => Some("'"),
        '"' => Some("\""),
        '‘' | '’' | '‚' => Some("’‘"),
        '“' | '”' | '„' => Some("”“"),
        _ => None,
    }
}

/// A string as [`Scanner::quoted`] reads it.
pub(crate) fn single_quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
}
