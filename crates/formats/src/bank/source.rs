//! An input in any of the bank formats, recognised by its content.

use std::collections::VecDeque;

use semtrans_text::{InputError, Line, Lines};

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

/// Lines that can be looked at before they are read.
pub struct Source {
    ahead: VecDeque<Result<Line, InputError>>,
    lines: Lines,
}

impl From<Lines> for Source {
    fn from(lines: Lines) -> Self {
        Self { ahead: VecDeque::new(), lines }
    }
}

impl Iterator for Source {
    type Item = Result<Line, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.ahead.pop_front().or_else(|| self.lines.next())
    }
}

impl Source {
    pub fn name(&self) -> &str {
        self.lines.name()
    }

    /// The format that the next lines are in, if any.
    pub fn sniff(&mut self) -> Option<Format> {
        for at in 0..LOOKAHEAD {
            if at == self.ahead.len() {
                self.ahead.push_back(self.lines.next()?);
            }
            let text = self.ahead[at].as_ref().ok()?.text.trim();
            match text.split('\t').collect::<Vec<_>>()[..] {
                ["#SDP 2014" | "#SDP 2015"] => return Some(Format::Sdp),
                _ if text.is_empty() || text.starts_with('#') => {}
                _ if text.starts_with('{') && text.contains("\":") => return Some(Format::Mrp),
                [_, _, _, _, "+" | "-", "+" | "-", ..] => return Some(Format::Sdp),
                [_, _, _, _, _, _, _, _, _, _] => return Some(Format::Conllu),
                ["1", _, _, _, ..] => return Some(Format::Sdp),
                _ => return None,
            }
        }
        None
    }

    /// Each item as a graph over its tokens.
    pub fn graphs(self, format: Format) -> Sentences {
        let name = self.name().to_owned();
        match format {
            Format::Sdp => Box::new(sdp::read(self)),
            Format::Conllu => Box::new(conllu::read(self).map(|read| {
                read.map(|Numbered { line, item }| Numbered { line, item: item.to_sdp() })
            })),
            Format::Mrp => Box::new(mrp::read(self).map(move |read| {
                let Numbered { line, item } = read?;
                let item =
                    item.to_sdp().map_err(|cause| InputError::on_line(&name, line, cause))?;
                Ok(Numbered { line, item })
            })),
        }
    }

    /// As [`Self::graphs`], but the graph columns of SDP may hold anything, or be missing.
    pub fn tokens(self, format: Format) -> Sentences {
        if format != Format::Sdp {
            return self.graphs(format);
        }
        let name = self.name().to_owned();
        let is_sentence = |block: &Result<Block, _>| !block.as_ref().is_ok_and(sdp::is_header);
        Box::new(
            Blocks::new(self)
                .filter(is_sentence)
                .map(move |block| block?.parse(&name, sdp::parse_tokens)),
        )
    }
}
