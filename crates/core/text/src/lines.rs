//! The one place that reads text files.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::decoding::{Bytes, to_utf8};
use crate::{Encoding, InputError, MAX_READ_BYTES};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Counted from 1.
    pub number: usize,
    /// In NFC, without the line end.
    pub text: String,
}

/// The lines of an input, streamed.
///
/// Gzip and UTF-16 are recognised by content. Lines end at LF or CRLF, or at CR in a file without
/// any LF. A line that cannot be decoded is an error in its place, and later lines still come.
pub struct Lines {
    name: String,
    bytes: Bytes,
    encoding: &'static str,
    number: usize,
    broken: bool,
    /// Read, but not handed out yet.
    ahead: VecDeque<Result<Line, InputError>>,
}

impl Lines {
    pub fn open(path: &Path, encoding: Encoding) -> Result<Self, InputError> {
        let file = File::open(path).map_err(|error| InputError::new(path.display(), error))?;
        Self::from_reader(path.display().to_string(), file, encoding)
    }

    /// Opens a file, or standard input for `-`.
    pub fn open_or_stdin(path: &Path, encoding: Encoding) -> Result<Self, InputError> {
        match path == Path::new("-") {
            true => Self::from_reader("standard input", std::io::stdin(), encoding),
            false => Self::open(path, encoding),
        }
    }

    pub fn from_reader(
        name: impl Into<String>,
        reader: impl Read + Send + 'static,
        encoding: Encoding,
    ) -> Result<Self, InputError> {
        let name = name.into();
        let buffered = Box::new(BufReader::with_capacity(1 << 16, reader));
        let (bytes, encoding) =
            to_utf8(buffered, encoding).map_err(|error| InputError::new(&name, error))?;
        Ok(Self::new(name, bytes, encoding))
    }

    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::new(name.into(), Box::new(Cursor::new(text.into())), "UTF-8")
    }

    fn new(name: String, bytes: Bytes, encoding: &'static str) -> Self {
        Self { name, bytes, encoding, number: 0, broken: false, ahead: VecDeque::new() }
    }

    /// What errors call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether reading itself failed, so that the rest of the input is lost.
    pub fn is_broken(&self) -> bool {
        self.broken && self.ahead.is_empty()
    }

    /// The line that comes after `skipped` others. All of them stay to be read.
    pub fn peek(&mut self, skipped: usize) -> Option<&Result<Line, InputError>> {
        while self.ahead.len() <= skipped {
            let line = self.read()?;
            self.ahead.push_back(line);
        }
        self.ahead.get(skipped)
    }

    /// Makes a line that was read too soon the next one again.
    pub fn put_back(&mut self, line: Result<Line, InputError>) {
        self.ahead.push_front(line);
    }

    /// The text of every line that is left.
    pub fn into_texts(self) -> Result<Vec<String>, InputError> {
        self.map(|line| Ok(line?.text)).collect()
    }

    /// All that is left as one string, each line ended by LF.
    pub fn into_string(self) -> Result<String, InputError> {
        self.map(|line| Ok(line?.text + "\n")).collect()
    }

    fn read_raw(&mut self) -> io::Result<Vec<u8>> {
        let mut raw = Vec::new();
        self.bytes.by_ref().take(MAX_READ_BYTES as u64 + 1).read_until(b'\n', &mut raw)?;
        if raw.ends_with(b"\n") {
            return Ok(raw);
        }
        if raw.len() > MAX_READ_BYTES {
            self.bytes.skip_until(b'\n')?;
        } else if self.number == 0 && raw.contains(&b'\r') {
            // This is the whole file, as some spreadsheets on the Mac save it.
            raw.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
            self.bytes = Box::new(Cursor::new(raw));
            return self.read_raw();
        }
        Ok(raw)
    }

    fn decode(&self, raw: Vec<u8>) -> Result<String, String> {
        if raw.len() > MAX_READ_BYTES {
            return Err(format!("the line is longer than {} MiB", MAX_READ_BYTES >> 20));
        }
        let mut text = String::from_utf8(raw).map_err(|_| {
            format!(
                "this is not valid {}; name the file's encoding with --encoding \
                 (for example gb18030 or windows-1252)",
                self.encoding
            )
        })?;
        text.truncate(text.trim_end_matches(['\n', '\r']).len());
        if is_plainly_normal(&text) {
            return Ok(text);
        }
        // Joining files leaves byte-order marks at the start of later lines too.
        let text = text.trim_start_matches('\u{feff}');
        Ok(match is_nfc_quick(text.chars()) {
            IsNormalized::Yes => text.to_owned(),
            _ => text.nfc().collect(),
        })
    }

    fn read(&mut self) -> Option<Result<Line, InputError>> {
        if self.broken {
            return None;
        }
        let number = self.number + 1;
        let text = match self.read_raw() {
            Ok(raw) if raw.is_empty() => return None,
            Ok(raw) => self.decode(raw),
            Err(error) => {
                self.broken = true;
                Err(error.to_string())
            }
        };
        self.number = number;
        Some(match text {
            Ok(text) => Ok(Line { number, text }),
            Err(cause) => Err(InputError::on_line(&self.name, number, cause)),
        })
    }
}

/// Whether it has only characters below U+0300 and Han characters from U+4000 to U+9FFF, which NFC
/// never changes. Their bytes tell, and without an early exit the loop is vectorised.
fn is_plainly_normal(text: &str) -> bool {
    text.bytes().fold(true, |is_normal, byte| is_normal & matches!(byte, ..0xCC | 0xE4..=0xE9))
}

impl Iterator for Lines {
    type Item = Result<Line, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.ahead.pop_front().or_else(|| self.read())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    const TEXT: &str = "Flüsse\n\n哪些 河\u{85}流\n";

    fn lines(bytes: Vec<u8>, encoding: &str) -> Lines {
        Lines::from_reader("f", Cursor::new(bytes), encoding.parse().unwrap()).unwrap()
    }

    fn gzip(text: &str) -> Vec<u8> {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        packer.write_all(text.as_bytes()).unwrap();
        packer.finish().unwrap()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_lines() {
        let marked = format!("\u{feff}{TEXT}");
        let variants: [Vec<u8>; 10] = [
            marked.clone().into(),
            TEXT.replace('\n', "\r\n").into(),
            TEXT.replace('\n', "\r").into(),
            TEXT.trim_end().into(),
            TEXT.nfd().collect::<String>().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            TEXT.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            gzip(&marked),
        ];
        for bytes in variants {
            assert_eq!(lines(bytes, "utf-8").into_string().unwrap(), TEXT);
        }
    }

    #[test]
    fn a_legacy_encoding_is_refused_until_it_is_named() {
        let bytes = encoding_rs::GB18030.encode("ok\n河流\nok\n").0.into_owned();
        let read: Vec<_> = lines(bytes.clone(), "utf-8").collect();
        let message = read[1].as_ref().unwrap_err().to_string();
        assert!(message.starts_with("f:2:") && message.contains("--encoding"), "{message}");
        assert_eq!(read[2].as_ref().unwrap().number, 3);
        assert_eq!(lines(bytes, "GB18030").into_string().unwrap(), "ok\n河流\nok\n");
    }

    #[test]
    fn characters_that_skip_normalisation_never_need_it() {
        let skipping = ('\0'..=char::MAX).filter(|c| is_plainly_normal(c.encode_utf8(&mut [0; 4])));
        assert!(skipping.clone().any(|character| character == '河'));
        for character in skipping {
            assert_eq!(is_nfc_quick([character].into_iter()), IsNormalized::Yes, "{character:?}");
            assert_eq!(unicode_normalization::char::canonical_combining_class(character), 0);
        }
    }

    #[test]
    fn a_stray_cr_in_a_line_does_not_end_it() {
        assert_eq!(Lines::from_text("f", "a\rb\nc\rd").into_texts().unwrap(), ["a\rb", "c\rd"]);
    }

    #[test]
    fn looking_ahead_loses_nothing() {
        let mut lines = Lines::from_text("f", TEXT);
        assert_eq!(lines.peek(2).unwrap().as_ref().unwrap().number, 3);
        assert!(lines.peek(3).is_none());
        let first = lines.next().unwrap();
        lines.put_back(first);
        assert_eq!(lines.into_string().unwrap(), TEXT);
    }

    #[test]
    fn damaged_input_is_an_error_and_ends() {
        let mut packed = gzip(&TEXT.repeat(9000));
        packed.truncate(packed.len() - 20);
        assert!(lines(packed, "utf-8").last().unwrap().is_err());
        assert!(lines(vec![0xFF, 0xFE, b'a', 0, 0, 0xD8], "utf-8").into_string().is_err());
    }
}
