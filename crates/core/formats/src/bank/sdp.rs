//! The tables of the 2014 and 2015 tasks on semantic dependency parsing.

use semtrans_text::{InputError, Lines, SyntaxError};
use smol_str::SmolStr;

use super::blocks::{comment_lines, fault, filled, push_column, rows};
use super::{BLANK, Block, Blocks, Numbered};
use crate::WriteError;

const FORMAT: &str = "SDP";

/// A larger table is refused: it grows with the square of the sentence.
const MAX_CELLS: usize = 8 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Version {
    /// Has no SENSE column.
    Sdp2014,
    #[default]
    Sdp2015,
}

impl Version {
    /// What a file starts with, line end included.
    pub fn header(self) -> &'static str {
        match self {
            Self::Sdp2014 => "",
            Self::Sdp2015 => "#SDP 2015\n",
        }
    }

    fn fixed_columns(self) -> usize {
        match self {
            Self::Sdp2014 => 6,
            Self::Sdp2015 => 7,
        }
    }

    fn declared_by(line: &str) -> Option<Self> {
        match line.trim_end() {
            "#SDP 2014" => Some(Self::Sdp2014),
            "#SDP 2015" => Some(Self::Sdp2015),
            _ => None,
        }
    }
}

/// A text column without a value holds [`BLANK`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub form: SmolStr,
    pub lemma: SmolStr,
    pub pos: SmolStr,
    pub top: bool,
    /// Marked as a predicate. The source of an edge is written as one in any case.
    pub pred: bool,
    pub sense: SmolStr,
}

impl Token {
    pub fn new(form: &str, lemma: &str, pos: &str) -> Self {
        let [form, lemma, pos, sense] = [form, lemma, pos, BLANK].map(SmolStr::new);
        Self { form, lemma, pos, top: false, pred: false, sense }
    }
}

/// An edge between two tokens, which are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub source: usize,
    pub target: usize,
    pub label: SmolStr,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sentence {
    pub version: Version,
    /// What follows the `#` of each comment line. The last is the id.
    pub comments: Vec<String>,
    pub tokens: Vec<Token>,
    /// At most one for each ordered pair of tokens.
    pub edges: Vec<Edge>,
}

impl Sentence {
    pub fn id(&self) -> Option<&str> {
        self.comments.last().map(|id| id.trim())
    }

    pub fn tops(&self) -> impl Iterator<Item = usize> {
        (0..self.tokens.len()).filter(|&token| self.tokens[token].top)
    }

    /// For each token, whether it is neither a top nor on an edge.
    pub fn singletons(&self) -> Vec<bool> {
        let mut single: Vec<bool> = self.tokens.iter().map(|token| !token.top).collect();
        for edge in &self.edges {
            (single[edge.source], single[edge.target]) = (false, false);
        }
        single
    }
}

/// Reads ID, FORM, LEMMA and POS, and does not look at the columns after them.
pub(super) fn parse_tokens(text: &str) -> Result<Sentence, SyntaxError> {
    let mut sentence = Sentence::default();
    for line in rows(text) {
        if let Some(comment) = line.strip_prefix('#') {
            if Version::declared_by(line).is_none() {
                sentence.comments.push(comment.to_owned());
            }
            continue;
        }
        let mut columns = line.split('\t');
        let [Some(id), Some(form), Some(lemma), Some(pos)] = [(); 4].map(|()| columns.next())
        else {
            return Err(fault(text, line, "expected ID, FORM, LEMMA and POS between tabs"));
        };
        let number = sentence.tokens.len() + 1;
        if id.parse() != Ok(number) {
            return Err(fault(text, id, format!("expected token {number}, found '{id}'")));
        }
        sentence.tokens.push(Token::new(filled(form), filled(lemma), filled(pos)));
    }
    if sentence.tokens.is_empty() {
        return Err(SyntaxError::at(text, 0, "the sentence has no tokens"));
    }
    Ok(sentence)
}

/// The version is that of the header if `text` has one, and else follows from the columns.
pub fn parse(text: &str) -> Result<Sentence, SyntaxError> {
    parse_as(text, None)
}

fn parse_as(text: &str, version: Option<Version>) -> Result<Sentence, SyntaxError> {
    let mut sentence = parse_tokens(text)?;
    let table = || rows(text).filter(|line| !line.starts_with('#'));
    for (token, line) in sentence.tokens.iter_mut().zip(table()) {
        let mut columns = line.split('\t').skip(4);
        let mut flag = |name| match columns.next() {
            Some(sign @ ("+" | "-")) => Ok(sign == "+"),
            Some(other) => Err(fault(text, other, format!("{name} is + or -, not '{other}'"))),
            None => Err(fault(text, line, format!("the {name} column is missing"))),
        };
        (token.top, token.pred) = (flag("TOP")?, flag("PRED")?);
    }
    let predicates: Vec<usize> =
        (0..sentence.tokens.len()).filter(|&token| sentence.tokens[token].pred).collect();
    let narrow = table().next().is_some_and(|row| row.split('\t').count() == 6 + predicates.len());
    let by_width = if narrow { Version::Sdp2014 } else { Version::Sdp2015 };
    sentence.version = rows(text).find_map(Version::declared_by).or(version).unwrap_or(by_width);

    let fixed = sentence.version.fixed_columns();
    let mut columns = Vec::new();
    for (target, line) in table().enumerate() {
        columns.clear();
        columns.extend(line.split('\t'));
        if columns.len() != fixed + predicates.len() {
            let (found, count) = (columns.len(), predicates.len());
            let cause = format!(
                "expected {fixed} columns and one for each of {count} predicates, found {found}"
            );
            return Err(fault(text, line, cause));
        }
        if sentence.version == Version::Sdp2015 {
            sentence.tokens[target].sense = filled(columns[6]).into();
        }
        for (&source, &label) in predicates.iter().zip(&columns[fixed..]) {
            match label {
                BLANK => {}
                _ if label.trim_start().is_empty() => {
                    return Err(fault(text, label, "an empty column; write _ for no edge"));
                }
                _ => sentence.edges.push(Edge { source, target, label: label.into() }),
            }
        }
    }
    Ok(sentence)
}

/// Writes no header: see [`Version::header`].
pub fn write(sentence: &Sentence) -> Result<String, WriteError> {
    let refuse = |cause: &str| Err(WriteError::new(FORMAT, cause));
    let mut is_predicate: Vec<bool> = sentence.tokens.iter().map(|token| token.pred).collect();
    sentence.edges.iter().for_each(|edge| is_predicate[edge.source] = true);
    let predicates: Vec<usize> = (0..is_predicate.len()).filter(|&at| is_predicate[at]).collect();
    let width = predicates.len();
    match sentence.tokens.len() {
        0 => return refuse("the sentence has no tokens"),
        length if length * width > MAX_CELLS => return refuse("the table would be too large"),
        _ => {}
    }
    let mut cells = vec![BLANK; sentence.tokens.len() * width];
    for edge in &sentence.edges {
        let cell = edge.target * width + predicates.partition_point(|&at| at < edge.source);
        if edge.label == BLANK || edge.label.trim().is_empty() {
            return refuse("an edge has no label");
        }
        if std::mem::replace(&mut cells[cell], &edge.label) != BLANK {
            return refuse("two edges join the same pair of tokens");
        }
    }
    let sign = |flag| if flag { "+" } else { "-" };
    let mut lines = comment_lines(&sentence.comments);
    for (at, token) in sentence.tokens.iter().enumerate() {
        let mut line = (at + 1).to_string();
        let Token { form, lemma, pos, top, sense, .. } = token;
        let fixed: [&str; 6] = [form, lemma, pos, sign(*top), sign(is_predicate[at]), sense];
        let fixed = &fixed[..sentence.version.fixed_columns() - 1];
        for value in fixed.iter().chain(&cells[at * width..][..width]) {
            push_column(&mut line, value, FORMAT)?;
        }
        lines.push(line);
    }
    Ok(lines.join("\n"))
}

/// Whether a block is only the header of a file.
pub fn is_header(block: &Block) -> bool {
    Version::declared_by(&block.item).is_some()
}

/// A header holds for all later sentences; without one, the first sentence sets the version.
pub fn read(lines: Lines) -> impl Iterator<Item = Result<Numbered<Sentence>, InputError>> + Send {
    let name = lines.name().to_owned();
    let mut version = None;
    let mut next = move |block: Block| {
        version = rows(&block.item).next().and_then(Version::declared_by).or(version);
        if is_header(&block) {
            return Ok(None);
        }
        let sentence = block.parse(&name, |text| parse_as(text, version))?;
        version = Some(sentence.item.version);
        Ok(Some(sentence))
    };
    Blocks::new(lines).filter_map(move |block| block.and_then(&mut next).transpose())
}
