//! Tells the bank formats apart, and reads any of them as graphs over tokens.

use semtrans_text::{InputError, Lines};

use super::{Block, Blocks, Numbered, conllu, mrp, sdp};

/// How many comments and blank lines may come before the line that tells the format.
const LOOKAHEAD: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Sdp,
    Conllu,
    Mrp,
}

pub type Sentences = Box<dyn Iterator<Item = Result<Numbered<sdp::Sentence>, InputError>> + Send>;

impl From<Format> for crate::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Sdp => Self::Sdp,
            Format::Conllu => Self::Conllu,
            Format::Mrp => Self::Mrp,
        }
    }
}

impl Format {
    /// The format that the next lines are in, if any.
    pub fn sniff(lines: &mut Lines) -> Option<Self> {
        for skipped in 0..LOOKAHEAD {
            let line = lines.peek(skipped)?.as_ref().ok()?.text.trim();
            let format = Self::of_line(line);
            if format.is_some() || !(line.is_empty() || line.starts_with('#')) {
                return format;
            }
        }
        None
    }

    pub(crate) fn of_line(line: &str) -> Option<Self> {
        let is_number = |column: &str| column.starts_with(|first: char| first.is_ascii_digit());
        match line.splitn(11, '\t').collect::<Vec<_>>()[..] {
            _ if line.starts_with("#SDP ") => Some(Self::Sdp),
            _ if line.starts_with('{') && line.contains("\":") => Some(Self::Mrp),
            [id, ..] if !is_number(id) => None,
            [_, _, _, _, "+" | "-", "+" | "-", ..] => Some(Self::Sdp),
            [_, _, _, _, _, _, _, _, _, _] => Some(Self::Conllu),
            // A relative with other columns, which the reader of CoNLL-U will point out.
            [_, _, _, _, _, _, head, _, ..] if is_number(head) => Some(Self::Conllu),
            // Tokens that are still to be parsed.
            ["1", _, _, _, ..] => Some(Self::Sdp),
            _ => None,
        }
    }

    /// Each item as a graph over its tokens.
    pub fn graphs(self, lines: Lines) -> Sentences {
        let name = lines.name().to_owned();
        match self {
            Self::Sdp => Box::new(sdp::read(lines)),
            Self::Conllu => Box::new(conllu::read(lines).map(|read| {
                read.map(|Numbered { line, item }| Numbered { line, item: item.to_sdp() })
            })),
            Self::Mrp => Box::new(mrp::read(lines).map(move |read| {
                let Numbered { line, item } = read?;
                let item =
                    item.to_sdp().map_err(|cause| InputError::on_line(&name, line, cause))?;
                Ok(Numbered { line, item })
            })),
        }
    }

    /// As [`Self::graphs`], but the graph columns of SDP may hold anything, or be missing.
    pub fn tokens(self, lines: Lines) -> Sentences {
        if self != Self::Sdp {
            return self.graphs(lines);
        }
        let name = lines.name().to_owned();
        let is_sentence = |block: &Result<Block, _>| !block.as_ref().is_ok_and(sdp::is_header);
        Box::new(
            Blocks::new(lines)
                .filter(is_sentence)
                .map(move |block| block?.parse(&name, sdp::parse_tokens)),
        )
    }
}
