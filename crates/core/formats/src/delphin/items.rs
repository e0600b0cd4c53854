//! Splits a stream into the texts of its items, however they are laid out in lines.

use semtrans_text::{InputError, Line, Lines, MAX_READ_BYTES};

use super::scanner::unknown_word_length;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    SimpleMrs,
    SimpleDmrs,
    DmrsJson,
    DmrsPenman,
    Dmrx,
}

impl Dialect {
    /// Whether a line can only be the first of an item. It ends a damaged item before it.
    fn opens(self, line: &str) -> bool {
        let follows = |opening, keys: &[&str]| {
            let rest = line.strip_prefix(opening).map(str::trim_start);
            rest.is_some_and(|rest| keys.iter().any(|key| rest.starts_with(key)))
        };
        match self {
            Self::SimpleMrs => follows("[", &["TOP:", "LTOP:", "INDEX:", "RELS:"]),
            Self::SimpleDmrs => line.starts_with("dmrs "),
            Self::DmrsJson => follows("{", &["\"nodes\"", "\"links\"", "\"top\"", "\"index\""]),
            Self::DmrsPenman => line.starts_with('('),
            Self::Dmrx => follows("<dmrs", &[""]),
        }
    }

    /// `text` without the lists' punctuation and the comments that it starts with.
    fn skip_between(self, text: &str) -> &str {
        let mut text = text.trim_start();
        match self {
            Self::DmrsJson => {
                text.trim_start_matches(|c: char| c.is_whitespace() || "[],".contains(c))
            }
            Self::Dmrx => {
                while ["<?", "<!", "<dmrs-list", "</dmrs-list"].iter().any(|m| text.starts_with(m))
                {
                    let closing = if text.starts_with("<!--") { "-->" } else { ">" };
                    text = text.split_once(closing).map_or("", |(_, rest)| rest.trim_start());
                }
                text
            }
            _ if ["#", "SENT:", "NOTE:"].iter().any(|mark| text.starts_with(mark)) => "",
            _ => text.trim_start_matches(';').trim_start(),
        }
    }

    /// Where in `text` the item ends, given the `depth` of brackets before it, which it updates.
    fn end(self, text: &str, depth: &mut usize) -> Option<usize> {
        let (opening, closing) = match self {
            Self::SimpleMrs => (b'[', b']'),
            Self::SimpleDmrs | Self::DmrsJson => (b'{', b'}'),
            Self::DmrsPenman => (b'(', b')'),
            Self::Dmrx => return xml_end(text, depth),
        };
        let bytes = text.as_bytes();
        let mut at = 0;
        loop {
            let is_special = |&byte: &u8| [opening, closing, b'"', b'_'].contains(&byte);
            at += bytes.get(at..)?.iter().position(is_special)?;
            match bytes[at] {
                b'"' => at += string_length(&bytes[at..])? - 1,
                b'_' if at > 0 && !b" \t[/".contains(&bytes[at - 1]) => {}
                b'_' => at += unknown_word_length(&text[at..]).unwrap_or(1) - 1,
                byte if byte == opening => *depth += 1,
                _ if *depth > 1 => *depth -= 1,
                _ => return Some(at + 1),
            }
            at += 1;
        }
    }
}

fn xml_end(text: &str, depth: &mut usize) -> Option<usize> {
    let is_first_line = std::mem::replace(depth, 1) == 0;
    let first_tag = text.split_inclusive('>').next()?;
    if is_first_line && first_tag.ends_with("/>") {
        return Some(first_tag.len());
    }
    text.find("</dmrs>").map(|start| start + "</dmrs>".len())
}

fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *bytes.get(at)? != b'"' {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// The text of each item, with the number of its first line. A damaged item comes as it is, for
/// its parser to refuse, and does not take later ones with it.
///
/// In a file of one item to a line, a blank line is an item with no text.
pub struct Items {
    lines: Lines,
    dialect: Dialect,
    /// The line in hand, and how much of it was used.
    line: Option<(Line, usize)>,
    is_one_to_a_line: bool,
}

impl Items {
    pub fn new(lines: Lines, dialect: Dialect) -> Self {
        let is_one_to_a_line = !matches!(dialect, Dialect::DmrsPenman | Dialect::Dmrx);
        Self { lines, dialect, line: None, is_one_to_a_line }
    }

    /// A line that cannot be read spoils the item that it lies in.
    fn item(&mut self, mut line: Line, mut start: usize) -> Result<Line, InputError> {
        let mut item = Line { number: line.number, text: String::new() };
        let (mut depth, mut fault) = (0, None);
        loop {
            let rest = &line.text[start..];
            if let Some(end) = self.dialect.end(rest, &mut depth) {
                item.text.push_str(&rest[..end]);
                self.is_one_to_a_line &= line.number == item.number;
                self.line = Some((line, start + end));
                break;
            }
            item.text.extend([rest, "\n"]);
            let readable = |line: Result<_, _>| line.map_err(|e| _ = fault.get_or_insert(e)).ok();
            let Some(next) = self.lines.find_map(readable) else { break };
            if self.dialect.opens(&next.text) || item.text.len() > MAX_READ_BYTES {
                self.line = Some((next, 0));
                break;
            }
            (line, start) = (next, 0);
        }
        fault.map_or(Ok(item), Err)
    }
}

impl Iterator for Items {
    type Item = Result<Line, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (line, used) = match self.line.take() {
                Some(in_hand) => in_hand,
                None => match self.lines.next()? {
                    Ok(line) => (line, 0),
                    fault => return Some(fault),
                },
            };
            let rest = self.dialect.skip_between(&line.text[used..]);
            if !rest.is_empty() {
                let start = line.text.len() - rest.len();
                return Some(self.item(line, start));
            }
            if used == 0 && self.is_one_to_a_line && line.text.trim().is_empty() {
                return Some(Ok(Line { number: line.number, text: String::new() }));
            }
            // Comments and lists come with blank lines that mean nothing.
            self.is_one_to_a_line &= used > 0;
        }
    }
}
