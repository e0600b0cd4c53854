//! CoNLL-U, with enhanced graphs, multiword tokens and empty nodes.

use std::fmt;

use rustc_hash::FxHashSet;
use semtrans_text::{InputError, Lines, SyntaxError};
use smol_str::SmolStr;

use super::blocks::{comment_lines, fault, filled, push_column, rows};
use super::{BLANK, Blocks, Numbered};
use crate::WriteError;

pub(super) const FORMAT: &str = "CoNLL-U";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Id {
    /// Counted from 1. As a head, 0 is the root.
    Word(u32),
    /// `5.1`
    Empty(u32, u32),
    /// `15-16`, a multiword token.
    Range(u32, u32),
}

impl Id {
    pub const ROOT: Self = Self::Word(0);

    fn parse(text: &str) -> Option<Self> {
        let pair = |(a, b): (&str, &str)| a.parse().ok().zip(b.parse().ok());
        match (text.split_once('.'), text.split_once('-')) {
            (Some(parts), _) => pair(parts).map(|(word, index)| Self::Empty(word, index)),
            (_, Some(parts)) => pair(parts).map(|(first, last)| Self::Range(first, last)),
            _ => text.parse().ok().map(Self::Word),
        }
    }

    /// Sorts words and empty nodes as they stand in a sentence.
    pub(super) fn order(self) -> (u32, u32) {
        match self {
            Self::Word(word) | Self::Range(word, _) => (word, 0),
            Self::Empty(word, index) => (word, index),
        }
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => write!(f, "{word}"),
            Self::Empty(word, index) => write!(f, "{word}.{index}"),
            Self::Range(first, last) => write!(f, "{first}-{last}"),
        }
    }
}

/// One line. A text column without a value holds [`BLANK`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub id: Id,
    pub form: SmolStr,
    pub lemma: SmolStr,
    pub upos: SmolStr,
    pub xpos: SmolStr,
    pub feats: SmolStr,
    /// The head in the basic tree; 0 is the root.
    pub head: Option<u32>,
    pub deprel: SmolStr,
    /// The heads in the enhanced graph.
    pub deps: Vec<(Id, SmolStr)>,
    pub misc: SmolStr,
}

impl Row {
    /// A row with nothing but a form.
    pub fn new(id: Id, form: &str) -> Self {
        let [lemma, upos, xpos, feats, deprel, misc] = [BLANK; 6].map(SmolStr::new_static);
        let (form, deps) = (form.into(), Vec::new());
        Self { id, form, lemma, upos, xpos, feats, head: None, deprel, deps, misc }
    }

    /// The `name=value` pairs of FEATS.
    pub fn features(&self) -> impl Iterator<Item = (&str, &str)> {
        self.feats.split('|').filter_map(|pair| pair.split_once('='))
    }

    pub fn misc_value(&self, name: &str) -> Option<&str> {
        self.misc.split('|').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    pub fn add_misc(&mut self, name: &str, value: &str) {
        self.misc = match self.misc.as_str() {
            BLANK => format!("{name}={value}").into(),
            before => format!("{before}|{name}={value}").into(),
        };
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sentence {
    /// What follows the `#` of each comment line.
    pub comments: Vec<String>,
    pub rows: Vec<Row>,
}

impl Sentence {
    /// The syntactic words: the first has id 1.
    pub fn words(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| matches!(row.id, Id::Word(_)))
    }

    /// The value of a comment `# key = value`.
    pub fn metadata(&self, key: &str) -> Option<&str> {
        let pairs = self.comments.iter().filter_map(|comment| comment.split_once('='));
        pairs.into_iter().find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim())
    }

    /// The `# text` comment, or else the sentence rebuilt from its tokens.
    pub fn text(&self) -> String {
        if let Some(text) = self.metadata("text") {
            return text.to_owned();
        }
        let (mut text, mut covered) = (String::new(), 0);
        for row in &self.rows {
            covered = match row.id {
                Id::Range(_, last) => last,
                Id::Word(word) if word > covered => word,
                _ => continue,
            };
            let joined = row.misc_value("SpaceAfter") == Some("No");
            text.extend([row.form.as_str(), if joined { "" } else { " " }]);
        }
        text.trim_end().to_owned()
    }

    /// Head, dependent and label of each edge: of the enhanced graph, or else of the basic tree.
    pub(super) fn dependencies(&self) -> Vec<(Id, Id, &SmolStr)> {
        let rows = self.rows.iter();
        if self.rows.iter().all(|row| row.deps.is_empty()) {
            return rows
                .filter_map(|row| Some((Id::Word(row.head?), row.id, &row.deprel)))
                .collect();
        }
        rows.flat_map(|row| row.deps.iter().map(|(head, label)| (*head, row.id, label))).collect()
    }
}

pub fn parse(text: &str) -> Result<Sentence, SyntaxError> {
    let mut sentence = Sentence::default();
    let mut references = Vec::new();
    let (mut words, mut empties) = (0, 0);
    for line in rows(text) {
        if let Some(comment) = line.strip_prefix('#') {
            sentence.comments.push(comment.to_owned());
            continue;
        }
        let row = parse_row(text, line, &mut references)?;
        match row.id {
            Id::Word(word) if word == words + 1 => (words, empties) = (word, 0),
            Id::Empty(word, index) if (word, index) == (words, empties + 1) => empties = index,
            Id::Range(first, last) if first == words + 1 && last >= first => {
                references.push((Id::Word(last), line));
            }
            id => return Err(fault(text, line, format!("id {id} cannot follow word {words}"))),
        }
        sentence.rows.push(row);
    }
    if words == 0 {
        return Err(SyntaxError::at(text, 0, "the sentence has no words"));
    }
    let nodes = sentence.rows.iter().map(|row| row.id).filter(|id| !matches!(id, Id::Range(..)));
    let known: FxHashSet<Id> = nodes.chain([Id::ROOT]).collect();
    match references.iter().find(|(id, _)| !known.contains(id)) {
        Some((id, place)) => Err(fault(text, place, format!("the sentence has no word {id}"))),
        None => Ok(sentence),
    }
}

/// Notes in `references` each id that the row names, and where.
fn parse_row<'a>(
    text: &str,
    line: &'a str,
    references: &mut Vec<(Id, &'a str)>,
) -> Result<Row, SyntaxError> {
    let columns: Vec<&str> = line.split('\t').collect();
    let [id, form, lemma, upos, xpos, feats, head, deprel, deps, misc] = columns[..] else {
        let cause = format!("expected 10 columns between tabs, found {}", columns.len());
        return Err(fault(text, line, cause));
    };
    let expected = |what, found| fault(text, found, format!("expected {what}, found '{found}'"));
    let id = Id::parse(id).ok_or_else(|| expected("an id such as 3, 3-4 or 3.1", id))?;
    let [form, lemma, upos, xpos, feats, deprel, misc] =
        [form, lemma, upos, xpos, feats, deprel, misc].map(filled).map(SmolStr::new);
    let mut row =
        Row { id, form, lemma, upos, xpos, feats, head: None, deprel, deps: vec![], misc };
    if head != BLANK {
        let word = head.parse().map_err(|_| expected("the number of the head", head))?;
        references.push((Id::Word(word), head));
        row.head = Some(word);
    }
    for dep in deps.split('|').filter(|_| deps != BLANK) {
        let parts = dep.split_once(':').filter(|(_, label)| !label.is_empty());
        let parsed = parts.and_then(|(head, label)| Some((Id::parse(head)?, label.into())));
        let (head, label) = parsed.ok_or_else(|| expected("head:label", dep))?;
        references.push((head, dep));
        row.deps.push((head, label));
    }
    if matches!(id, Id::Range(..)) && (row.head.is_some() || !row.deps.is_empty()) {
        return Err(fault(text, head, "a multiword token cannot have a head"));
    }
    Ok(row)
}

pub fn write(sentence: &Sentence) -> Result<String, WriteError> {
    if sentence.words().next().is_none() {
        return Err(WriteError::new(FORMAT, "the sentence has no words"));
    }
    let mut lines = comment_lines(&sentence.comments);
    for row in &sentence.rows {
        if let Some((_, label)) = row.deps.iter().find(|(_, l)| l.is_empty() || l.contains('|')) {
            return Err(WriteError::new(FORMAT, format!("'{label}' is no label for DEPS")));
        }
        let head = row.head.map(|head| head.to_string()).unwrap_or_default();
        let deps: Vec<_> = row.deps.iter().map(|(head, label)| format!("{head}:{label}")).collect();
        let mut line = row.id.to_string();
        let Row { form, lemma, upos, xpos, feats, deprel, misc, .. } = row;
        for value in [form.as_str(), lemma, upos, xpos, feats, &head, deprel, &deps.join("|"), misc]
        {
            push_column(&mut line, value, FORMAT)?;
        }
        lines.push(line);
    }
    Ok(lines.join("\n"))
}

pub fn read(lines: Lines) -> impl Iterator<Item = Result<Numbered<Sentence>, InputError>> + Send {
    let name = lines.name().to_owned();
    Blocks::new(lines).map(move |block| block?.parse(&name, parse))
}
