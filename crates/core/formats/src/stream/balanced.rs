//! Cuts PENMAN graphs or phrase trees out of a stream, whether each has a line or several.

use std::collections::VecDeque;

use semtrans_text::{InputError, Line, Lines, MAX_READ_BYTES};

/// How many lines may be read ahead to learn what a blank line means.
const WINDOW: usize = 200;

/// How many brackets are open after `line`. With `is_penman`, strings and comments hide theirs.
pub fn depth_after(line: &str, mut depth: usize, is_penman: bool) -> usize {
    let (mut in_string, mut escaped, mut previous) = (false, false, b' ');
    for byte in line.bytes() {
        match byte {
            b'"' if is_penman && !escaped => in_string = !in_string,
            _ if in_string => {}
            b'#' if is_penman && (previous.is_ascii_whitespace() || previous == b')') => break,
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        escaped = in_string && byte == b'\\' && !escaped;
        previous = byte;
    }
    depth
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Blank,
    Comment,
    /// A comment with a field, such as `# ::id`.
    Metadata,
    /// It starts with a role or a closing bracket, as no item can.
    Remainder,
    Indented,
    Flush,
    Unreadable,
}

/// The text of each item with the number of its first line. A damaged item comes as it is, for its
/// parser to refuse, and does not take later ones with it.
///
/// A blank line is an empty item, unless the file uses blank lines to part its items.
pub struct Balanced {
    lines: Lines,
    ahead: VecDeque<(Kind, Result<Line, InputError>)>,
    is_penman: bool,
    /// Whether blank lines only part items, once that is known.
    is_spaced: Option<bool>,
    /// The number of items so far that were not empty.
    count: usize,
}

impl Balanced {
    pub fn new(lines: Lines, is_penman: bool) -> Self {
        Self { lines, ahead: VecDeque::new(), is_penman, is_spaced: None, count: 0 }
    }

    fn peek(&mut self, index: usize) -> Option<Kind> {
        while self.ahead.len() <= index {
            let line = self.lines.next()?;
            let kind = line.as_ref().map_or(Kind::Unreadable, |line| self.kind(&line.text));
            self.ahead.push_back((kind, line));
        }
        Some(self.ahead[index].0)
    }

    fn kind(&self, line: &str) -> Kind {
        let text = line.trim_start();
        match text.chars().next() {
            None => Kind::Blank,
            Some('#') if text.contains("::") => Kind::Metadata,
            Some('#') => Kind::Comment,
            Some(':' | ')' | '/') => Kind::Remainder,
            _ if text.len() < line.len() => Kind::Indented,
            _ => Kind::Flush,
        }
    }

    /// The first line that is not blank, and how far ahead it is.
    fn peek_past_blanks(&mut self) -> Option<(usize, Kind)> {
        (0..WINDOW).map_while(|i| Some((i, self.peek(i)?))).find(|&(_, kind)| kind != Kind::Blank)
    }

    /// Judges by what follows a blank line. Short of other signs, a file is spaced if it has
    /// three items or more and no two of them touch.
    fn looks_spaced(&mut self) -> bool {
        let (mut count, mut previous) = (self.count, Kind::Blank);
        for index in 0..WINDOW {
            let Some(kind) = self.peek(index) else { break };
            match (previous, kind) {
                (_, Kind::Metadata | Kind::Remainder) | (Kind::Flush, Kind::Indented) => {
                    return true;
                }
                (Kind::Flush, Kind::Flush) => return false,
                _ => count += usize::from(kind == Kind::Flush),
            }
            previous = kind;
        }
        count >= 3
    }

    /// Moves a line to the item, which an unreadable one spoils.
    fn take(&mut self, item: &mut Result<Line, InputError>, depth: &mut usize) {
        match (self.ahead.pop_front().map(|(_, line)| line), &mut *item) {
            (Some(Ok(line)), item) => {
                *depth = depth_after(&line.text, *depth, self.is_penman);
                item.iter_mut().for_each(|item| item.text.extend([&line.text, "\n"]));
            }
            (Some(Err(error)), Ok(_)) => *item = Err(error),
            _ => {}
        }
    }

    /// Takes the comments before a graph, and says whether one follows. Those that name a
    /// sentence are an item even without one, so that the pairing with other files holds.
    fn take_comments(&mut self, item: &mut Result<Line, InputError>) -> bool {
        loop {
            match self.peek(0) {
                None => return false,
                Some(Kind::Metadata) => self.is_spaced = Some(true),
                Some(Kind::Blank) if names_sentence(item) => {
                    if item.is_err() || !matches!(self.peek_past_blanks(), Some((_, Kind::Flush))) {
                        return false;
                    }
                }
                Some(Kind::Unreadable) if self.is_spaced == Some(true) => {}
                Some(Kind::Blank | Kind::Comment) => {}
                Some(_) => return true,
            }
            if is_full(item) {
                return false;
            }
            self.take(item, &mut 0);
        }
    }

    /// Whether the lines ahead continue an item and close its `depth` brackets.
    fn closes_ahead(&mut self, mut depth: usize) -> bool {
        for index in 0..WINDOW {
            match (self.peek(index), self.ahead.get(index)) {
                (Some(Kind::Remainder | Kind::Indented), Some((_, Ok(line)))) if depth > 0 => {
                    depth = depth_after(&line.text, depth, self.is_penman);
                }
                _ => return depth == 0,
            }
        }
        true
    }

    fn take_graph(&mut self, item: &mut Result<Line, InputError>) {
        let mut depth = 0;
        self.take(item, &mut depth);
        // Among items of one line, a damaged one is likelier than one of several lines.
        if depth > 0 && self.is_spaced == Some(false) && !self.closes_ahead(depth) {
            return;
        }
        while !is_full(item) {
            // An item on one line is handed over without waiting for the next.
            if depth == 0 && self.is_spaced != Some(true) {
                break;
            }
            let Some((blanks, kind)) = self.peek_past_blanks() else { break };
            let goes_on = match kind {
                Kind::Remainder => true,
                _ if depth == 0 || blanks > 0 => false,
                Kind::Indented | Kind::Comment => true,
                Kind::Unreadable => self.is_spaced == Some(true),
                Kind::Flush => self.is_spaced == Some(true) && ends_with_role(item),
                Kind::Blank | Kind::Metadata => false,
            };
            if !goes_on {
                break;
            }
            self.is_spaced = Some(true);
            (0..=blanks).for_each(|_| self.take(item, &mut depth));
        }
    }
}

fn is_full(item: &Result<Line, InputError>) -> bool {
    item.as_ref().is_ok_and(|item| item.text.len() > MAX_READ_BYTES)
}

fn ends_with_role(item: &Result<Line, InputError>) -> bool {
    let last_word = item.as_ref().ok().and_then(|item| item.text.split_whitespace().next_back());
    last_word.is_some_and(|word| word.starts_with(':'))
}

fn names_sentence(item: &Result<Line, InputError>) -> bool {
    item.as_ref().map_or(true, |item| item.text.contains("::id") || item.text.contains("::snt"))
}

impl Iterator for Balanced {
    type Item = Result<Line, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut follows_blank = false;
        while self.peek(0)? == Kind::Blank {
            if self.is_spaced.is_none() {
                self.is_spaced = Some(self.looks_spaced());
            }
            let (_, line) = self.ahead.pop_front()?;
            if self.is_spaced == Some(false) {
                return Some(line);
            }
            follows_blank = true;
        }
        if self.count > 0 && !follows_blank {
            self.is_spaced = self.is_spaced.or(Some(false));
        }
        let number = self.ahead[0].1.as_ref().map_or(0, |line| line.number);
        let mut item = Ok(Line { number, text: String::new() });
        if !self.take_comments(&mut item) {
            return (names_sentence(&item) || is_full(&item)).then_some(item);
        }
        self.take_graph(&mut item);
        self.count += 1;
        Some(item)
    }
}
