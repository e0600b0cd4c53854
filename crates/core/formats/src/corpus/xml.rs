//! WASP's XML: `<example id>` with `<nl lang>`, `<syn lang>`, `<mrl lang>` and `<node>`.

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use semtrans_text::{InputError, Lines, SyntaxError};

use super::{Example, Examples, tidy};
use crate::bank::Numbered;

type Reader<'a> = quick_xml::Reader<&'a [u8]>;
type Read<T> = Result<T, Box<dyn std::error::Error>>;

/// Damaged XML is a fault of the whole file; a damaged query spoils only its example.
pub fn read(lines: Lines) -> Result<Examples, InputError> {
    let file = lines.name().to_owned();
    let text = lines.into_string()?;
    let mut document =
        Document { file: &file, text: &text, reader: Reader::from_str(&text), counted: 0, line: 1 };
    document.examples().map_err(|error| {
        let offset = document.reader.buffer_position() as usize;
        SyntaxError::at(&text, offset, error.to_string()).in_file(&file, 1)
    })
}

struct Document<'a> {
    file: &'a str,
    text: &'a str,
    reader: Reader<'a>,
    /// An offset, and the line on which it lies.
    counted: usize,
    line: usize,
}

impl Document<'_> {
    fn line(&mut self) -> usize {
        let offset = self.reader.buffer_position() as usize;
        let passed = &self.text.as_bytes()[self.counted..offset];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.counted = offset;
        self.line
    }

    fn examples(&mut self) -> Read<Examples> {
        let mut examples = Vec::new();
        loop {
            match self.reader.read_event()? {
                Event::Start(tag) if tag.name().as_ref() == b"example" => {
                    examples.push(self.example(attribute(&tag, "id")?)?);
                }
                Event::End(tag) if tag.name().as_ref() == b"examples" => return Ok(examples),
                Event::Eof => return Err("the file ends before </examples>".into()),
                _ => {}
            }
        }
    }

    fn example(&mut self, id: String) -> Read<Result<Numbered<Example>, InputError>> {
        let (line, mut example, mut fault) =
            (self.line(), Example { id, ..Example::default() }, None);
        loop {
            let tag = match self.reader.read_event()? {
                Event::Start(tag) if tag.name().as_ref() != b"mrl-parse" => tag,
                Event::End(tag) if tag.name().as_ref() == b"example" => {
                    return Ok(fault.map_or(Ok(Numbered { line, item: example }), Err));
                }
                Event::Eof => return Err("the file ends before </example>".into()),
                _ => continue,
            };
            let (first_line, language) = (self.line(), attribute(&tag, "lang")?);
            let content = self.reader.read_text(tag.name())?;
            let content = unescape(&content)?;
            let mut stored = Ok(());
            match tag.name().as_ref() {
                b"nl" => example.sentences.push((language, tidy(&content))),
                b"syn" => example.trees.push((language, tidy(&content))),
                b"node" => example.productions.push(tidy(&content)),
                b"mrl" if language.ends_with("prolog") => stored = example.set_prolog(&content),
                b"mrl" if language.ends_with("funql") => stored = example.set_funql(&content),
                _ => {}
            }
            fault = fault.or(stored.err().map(|error| error.in_file(self.file, first_line)));
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Read<String> {
    let Some(attribute) = tag.try_get_attribute(name)? else { return Ok(String::new()) };
    Ok(tidy(&unescape(std::str::from_utf8(&attribute.value)?)?))
}
