//! The lexical level that SimpleMRS, SimpleDMRS, DMRS-PENMAN and UDF share.

use std::borrow::Cow;

use semtrans_graph::{Label, quote};
use semtrans_text::SyntaxError;
use smol_str::StrExt;

use super::Anchor;

pub(super) type Parsed<T> = Result<T, SyntaxError>;

/// The ASCII characters that end a symbol, white space among them.
pub(super) struct Delimiters([bool; 256]);

impl Delimiters {
    pub const fn new(marks: &[u8]) -> Self {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < table.len() {
            // Other scripts leave the fast path, since some of their characters are spaces.
            table[byte] = matches!(byte, 9..=13 | 32 | 128..);
            byte += 1;
        }
        let mut mark = 0;
        while mark < marks.len() {
            table[marks[mark] as usize] = true;
            mark += 1;
        }
        Self(table)
    }

    /// The length of the symbol that `text` starts with.
    #[inline]
    fn symbol_length(&self, text: &str) -> usize {
        let stop = text.bytes().position(|byte| self.0[byte as usize]);
        match stop {
            Some(stop) if !text.as_bytes()[stop].is_ascii() => {
                let ends =
                    |c: char| if c.is_ascii() { self.0[c as usize] } else { c.is_whitespace() };
                text.find(ends).unwrap_or(text.len())
            }
            _ => stop.unwrap_or(text.len()),
        }
    }

    /// `text` as it is if that reads back as one symbol, and otherwise in quotes.
    pub fn protect<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let is_symbol = !text.is_empty() && self.symbol_length(text) == text.len();
        if is_symbol && !text.starts_with('“') { text.into() } else { quote(text).into() }
    }
}

/// What may end a predicate. An unknown word brings any of these into one, so each needs a look.
const PREDICATE_ENDS: Delimiters = Delimiters::new(b"<(]\"");

pub(super) struct Scanner<'t> {
    text: &'t str,
    /// What is left, which never starts with white space.
    rest: &'t str,
    delimiters: &'static Delimiters,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, delimiters: &'static Delimiters) -> Self {
        Self { text, rest: text.trim_start(), delimiters }
    }

    pub fn rest(&self) -> &'t str {
        self.rest
    }

    pub fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    pub fn error_at(&self, offset: usize, cause: impl Into<String>) -> SyntaxError {
        SyntaxError::at(self.text, offset, cause)
    }

    #[cold]
    pub fn expected(&self, what: &str) -> SyntaxError {
        let cause = match self.rest.split_whitespace().next() {
            Some(word) => format!("expected {what}, found `{word:.40}`"),
            None => format!("expected {what}, but the item ends"),
        };
        self.error_at(self.offset().min(self.text.trim_end().len()), cause)
    }

    /// Refuses to read one more for a `list` that has the `most` already.
    #[inline]
    pub fn check_room<T>(&self, list: &[T], most: usize, what: &str) -> Parsed<()> {
        if list.len() < most {
            return Ok(());
        }
        Err(self.error_at(self.offset(), format!("there are more than {most} {what}")))
    }

    /// Takes `length` bytes, and the white space after them.
    #[inline]
    pub fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = match rest.as_bytes() {
            [b'!'..=b'~', ..] => rest,
            [b' ', b'!'..=b'~', ..] => &rest[1..],
            _ => rest.trim_start(),
        };
        taken
    }

    #[inline]
    pub fn sees(&self, mark: &str) -> bool {
        self.rest.starts_with(mark)
    }

    #[inline]
    pub fn accept(&mut self, mark: &str) -> bool {
        let seen = self.sees(mark);
        if seen {
            self.take(mark.len());
        }
        seen
    }

    #[inline]
    pub fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.accept(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    pub fn expect_end(&self) -> Parsed<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("the end of the item")) }
    }

    #[inline]
    pub fn symbol(&mut self, what: &str) -> Parsed<&'t str> {
        match self.delimiters.symbol_length(self.rest) {
            0 => Err(self.expected(what)),
            length => Ok(self.take(length)),
        }
    }

    pub fn number<N: std::str::FromStr>(&mut self, what: &str) -> Parsed<N> {
        let length = self.delimiters.symbol_length(self.rest);
        let number = self.rest[..length].parse().map_err(|_| self.expected(what))?;
        self.take(length);
        Ok(number)
    }

    /// The inside of a string in double quotes, if one comes next, with its escapes still in.
    pub fn raw_string(&mut self) -> Parsed<Option<&'t str>> {
        if !self.sees("\"") {
            return Ok(None);
        }
        let bytes = self.rest.as_bytes();
        let mut at = 1;
        while let Some(&byte) = bytes.get(at) {
            if byte == b'"' {
                return Ok(Some(&self.take(at + 1)[1..at]));
            }
            at += if byte == b'\\' { 2 } else { 1 };
        }
        Err(self.error_at(self.offset(), "this string is never closed"))
    }

    /// A word processor may have curled its quotes.
    pub fn string(&mut self) -> Parsed<Option<Cow<'t, str>>> {
        if let Some((inside, after)) = self.rest.strip_prefix('“').and_then(|r| r.split_once('”'))
        {
            self.take(self.rest.len() - after.len());
            return Ok(Some(unescape(inside)));
        }
        Ok(self.raw_string()?.map(unescape))
    }

    #[inline]
    pub fn string_or_symbol(&mut self, what: &str) -> Parsed<Cow<'t, str>> {
        if let [b'"' | 0x80.., ..] = self.rest.as_bytes()
            && let Some(string) = self.string()?
        {
            return Ok(string);
        }
        self.symbol(what).map(Cow::from)
    }

    pub fn anchor(&mut self) -> Anchor {
        let Some((anchor, length)) = Anchor::read(self.rest) else { return Anchor::None };
        self.take(length);
        anchor
    }

    pub fn predicate(&mut self) -> Parsed<Label> {
        let start = self.offset();
        let written = match self.string()? {
            Some(quoted) => quoted,
            None => self.take(predicate_length(self.rest)).into(),
        };
        normal_predicate(&written).ok_or_else(|| self.error_at(start, "expected a predicate"))
    }
}

fn predicate_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        length += PREDICATE_ENDS.symbol_length(&text[length..]);
        let rest = &text[length..];
        let ends = match rest.bytes().next() {
            Some(b'<') => Anchor::read(rest).is_some_and(|(_, end)| {
                PREDICATE_ENDS.symbol_length(&rest[end..]) == 0 && !rest[end..].starts_with('<')
            }),
            Some(b'(') => {
                rest.starts_with("(\"")
                    || rest.starts_with("(“") && unknown_word_length(text).is_none()
            }
            Some(b']') => rest[1..].trim_start().starts_with(';'),
            Some(b'"') => false,
            Some(0x80..) => unknown_word_length(text).is_none_or(|whole| whole <= length),
            _ => true,
        };
        if ends {
            return length;
        }
        length += rest.chars().next().map_or(1, char::len_utf8);
    }
}

/// A predicate in a form that [`Scanner::predicate`] reads back.
pub(super) fn protect_predicate(predicate: &str) -> Cow<'_, str> {
    let is_whole = predicate_length(predicate) == predicate.len();
    // A stream is cut into items at the brackets that stand outside strings and unknown words.
    let exposed = &predicate[unknown_word_length(predicate).unwrap_or(0)..];
    let is_safe =
        is_whole && !predicate.contains('"') && !exposed.contains(['[', ']', '{', '}', '“']);
    if is_safe { predicate.into() } else { quote(predicate).into() }
}

/// The predicate in lower case and without the older conventions' `'` and `_rel`, unless empty.
pub(super) fn normal_predicate(written: &str) -> Option<Label> {
    let mut predicate = lower(written.trim_start_matches('\''));
    if predicate.ends_with("_rel") {
        predicate = predicate.trim_end_matches("_rel").into();
    }
    (!predicate.trim().is_empty()).then_some(predicate)
}

#[inline]
pub(super) fn lower(text: &str) -> Label {
    let is_lower = text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
    if is_lower { text.into() } else { text.to_lowercase_smolstr() }
}

#[inline]
pub(super) fn upper(text: &str) -> Label {
    if text.bytes().all(|byte| byte < b'a') { text.into() } else { text.to_uppercase_smolstr() }
}

pub(super) fn unescape(raw: &str) -> Cow<'_, str> {
    if !raw.contains('\\') {
        return raw.into();
    }
    let mut characters = raw.chars();
    std::iter::from_fn(|| {
        characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) })
    })
    .collect()
}

/// The length of the unknown word's predicate that `text` starts with, if it starts with one.
///
/// Such a predicate holds the word as it was written, with brackets, quotes or no-break spaces.
pub(super) fn unknown_word_length(text: &str) -> Option<usize> {
    const ENDING: &str = "_u_unknown";
    const LONGEST: usize = 1000;
    let bytes = text.strip_prefix('_')?.as_bytes();
    let length = bytes.iter().take(LONGEST).take_while(|byte| !byte.is_ascii_whitespace()).count();
    let stem = bytes[..length].windows(ENDING.len()).position(|part| part == ENDING.as_bytes())?;
    // In text whose spaces are all of another kind, the ending may be a later predicate's.
    if text[..1 + stem].contains("LBL:") || text[..1 + stem].contains("];") {
        return None;
    }
    Some(1 + stem + ENDING.len())
}
