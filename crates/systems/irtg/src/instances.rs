//! The inputs of a run or of training: plain lines, or one of Alto's corpus files.

use semtrans_text::{InputError, Line, Lines};

use crate::Grammar;

/// How many blank lines may come before the header of a corpus.
const LOOKAHEAD: usize = 1000;

/// A value on one side.
#[derive(Clone, Debug)]
pub struct Field {
    pub side: usize,
    pub text: String,
    pub line: usize,
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// Never empty.
    pub fields: Vec<Field>,
    /// The tree of rule labels that an annotated corpus gives.
    pub derivation: Option<Line>,
}

struct Corpus {
    comment: String,
    is_annotated: bool,
    /// For each line of an instance, its side if that is wanted.
    sides: Vec<Option<usize>>,
}

/// Streams instances. An error stands in the place of the one that it spoils.
///
/// In plain input, several sides stand on one line with tabs between them, or else on lines that
/// follow each other.
pub struct Instances {
    lines: Lines,
    sides: Vec<usize>,
    corpus: Option<Corpus>,
}

impl Instances {
    /// Reads the `wanted` sides. If none is named, these are all that a corpus shares with the
    /// grammar, or the first side of plain input.
    pub fn new(lines: Lines, grammar: &Grammar, wanted: &[usize]) -> Result<Self, InputError> {
        let sides = if wanted.is_empty() { vec![0] } else { wanted.to_vec() };
        let mut instances = Self { lines, sides, corpus: None };
        let first = (0..LOOKAHEAD)
            .map_while(|skipped| Some((skipped, instances.lines.peek(skipped)?.clone().ok()?)))
            .find(|(_, line)| !line.text.trim().is_empty());
        if let Some((skipped, header)) = first.filter(|(_, line)| is_header(&line.text)) {
            instances.lines.nth(skipped);
            instances.read_header(&header, grammar, wanted)?;
        }
        Ok(instances)
    }

    /// What errors call the input.
    pub fn name(&self) -> &str {
        self.lines.name()
    }

    /// The sides that each instance has.
    pub fn sides(&self) -> &[usize] {
        &self.sides
    }

    pub fn is_annotated(&self) -> bool {
        self.corpus.as_ref().is_some_and(|corpus| corpus.is_annotated)
    }

    fn read_header(
        &mut self,
        header: &Line,
        grammar: &Grammar,
        wanted: &[usize],
    ) -> Result<(), InputError> {
        let file = self.name().to_owned();
        let refusal = |cause: &str| InputError::on_line(&file, header.number, cause);
        let lowered = header.text.trim().to_lowercase();
        if !lowered.ends_with("v1.0") {
            return Err(refusal("only version 1.0 of the corpus format is known"));
        }
        let comment = header.text.split_whitespace().next().unwrap_or_default().to_owned();
        let mut sides = Vec::new();
        while let Some(line) = self.lines.next() {
            let line = line?;
            let Some(remark) = line.text.trim().strip_prefix(&comment) else {
                if line.text.trim().is_empty() {
                    continue;
                }
                self.lines.put_back(Ok(line));
                break;
            };
            let declared = remark
                .trim()
                .split_once(char::is_whitespace)
                .and_then(|(word, rest)| rest.split_once(':').filter(|_| word == "interpretation"));
            let side = declared.map(|(name, _)| grammar.side(name.trim()).ok());
            sides.extend(side.map(|side| side.filter(|s| wanted.is_empty() || wanted.contains(s))));
        }
        self.sides = sides.iter().flatten().copied().collect();
        if let Some(&missing) = wanted.iter().find(|side| !self.sides.contains(side)) {
            return Err(refusal(&format!("the corpus has no '{}'", grammar.sides[missing].name)));
        } else if self.sides.is_empty() {
            return Err(refusal("the corpus shares no interpretation with the grammar"));
        }
        self.corpus =
            Some(Corpus { comment, is_annotated: !lowered.contains("unannotated"), sides });
        Ok(())
    }

    /// The next line that holds data.
    fn line(&mut self) -> Option<Result<Line, InputError>> {
        loop {
            let line = self.lines.next()?;
            let text = line.as_ref().map(|line| line.text.trim());
            let is_skipped =
                |c: &Corpus| text.is_ok_and(|t| t.is_empty() || t.starts_with(&c.comment));
            if !self.corpus.as_ref().is_some_and(is_skipped) {
                return Some(line);
            }
        }
    }

    /// Takes all `count` lines even if one is unreadable, so that later instances stay aligned.
    fn lines_from(
        &mut self,
        first: Result<Line, InputError>,
        count: usize,
    ) -> Result<Vec<Line>, InputError> {
        let rest: Vec<_> = (1..count).map_while(|_| self.line()).collect();
        let lines = [first].into_iter().chain(rest).collect::<Result<Vec<Line>, _>>()?;
        if lines.len() < count {
            let cause = format!("the last instance has {} of its {count} lines", lines.len());
            return Err(InputError::on_line(self.name(), lines[0].number, cause));
        }
        Ok(lines)
    }

    fn instance(&mut self, first: Result<Line, InputError>) -> Result<Instance, InputError> {
        let (sides, is_annotated) = match &self.corpus {
            Some(corpus) => (corpus.sides.clone(), corpus.is_annotated),
            None => (self.sides.iter().copied().map(Some).collect::<Vec<_>>(), false),
        };
        let is_row = |line: &Line| line.text.split('\t').count() == sides.len();
        let mut lines = match first {
            Ok(row) if self.corpus.is_none() && is_row(&row) => row
                .text
                .split('\t')
                .map(|text| Line { number: row.number, text: text.into() })
                .collect(),
            Ok(blank) if blank.text.trim().is_empty() => vec![blank; sides.len()],
            first => self.lines_from(first, sides.len() + usize::from(is_annotated))?,
        };
        let derivation = if is_annotated { lines.pop() } else { None };
        let field = |(side, line): (Option<usize>, Line)| {
            Some(Field { side: side?, text: line.text, line: line.number })
        };
        Ok(Instance {
            fields: sides.into_iter().zip(lines).filter_map(field).collect(),
            derivation,
        })
    }
}

fn is_header(line: &str) -> bool {
    let lowered = line.to_lowercase();
    let words: Vec<&str> = lowered.split_whitespace().collect();
    matches!(words[..], [_, "irtg", "annotated" | "unannotated", "corpus", "file,", _])
}

impl Iterator for Instances {
    type Item = Result<Instance, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        let first = self.line()?;
        Some(self.instance(first))
    }
}
