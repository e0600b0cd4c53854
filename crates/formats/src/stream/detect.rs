//! Tells the format of an input from its first item.

use std::io;

use semtrans_text::{Encoding, InputError, Line, Lines};

use super::balanced::depth_after;
use crate::Format;
use crate::scanner::narrowed;

/// How many lines may pass before one shows the format.
const MAX_LINES: usize = 1000;

/// The format, and the input from its start again. Reads no further than it must, so that a
/// program which sends one line gets its answer.
pub fn detect(mut lines: Lines) -> Result<(Format, Lines), InputError> {
    let (mut seen, mut item, mut depth) = (Vec::new(), String::new(), 0);
    let (mut format, mut first_fault) = (None, None);
    while format.is_none() && (seen.len() < MAX_LINES || first_fault.is_none()) {
        let Some(line) = lines.next() else { break };
        match &line {
            Err(error) => first_fault = first_fault.or(Some(error.clone())),
            Ok(Line { text, number }) if text.starts_with('#') && text.contains('\r') => {
                let cause = "lines must end in LF or CRLF, not in CR alone";
                return Err(InputError::on_line(lines.name(), *number, cause));
            }
            Ok(Line { text, .. }) if depth > 0 || text.trim_start().starts_with('(') => {
                item.extend([text, "\n"]);
                depth = depth_after(text, depth, true);
                format = (depth == 0 || seen.len() >= MAX_LINES).then(|| of_brackets(&item));
            }
            Ok(Line { text, number }) => {
                format = of_line(text.trim());
                if !text.trim().is_empty() && !text.starts_with(['#', '%']) {
                    first_fault = first_fault.or(Some(unknown(lines.name(), *number)));
                }
            }
        }
        seen.push(line);
    }
    let format = match (format, first_fault) {
        (Some(format), _) => format,
        (None, _) if !item.is_empty() => of_brackets(&item),
        (None, Some(fault)) => return Err(fault),
        (None, None) => Format::Funql,
    };
    let name = lines.name().to_owned();
    let replay = Replay { seen: seen.into_iter(), lines, pending: io::Cursor::default() };
    Ok((format, Lines::from_reader(name, replay, Encoding::default())?))
}

fn unknown(file: &str, line: usize) -> InputError {
    InputError::on_line(file, line, "this is in no known format of graphs; name one with --from")
}

fn of_line(line: &str) -> Option<Format> {
    let has = |parts: &[&str]| parts.iter().any(|part| line.contains(part));
    let starts = |parts: &[&str]| parts.iter().any(|part| line.starts_with(part));
    let is_json = starts(&["{", "[", "\""]);
    Some(match () {
        _ if starts(&["#SDP "]) => Format::Sdp,
        _ if starts(&["#", "%", "SENT:", "NOTE:"]) => return None,
        _ if starts(&["<"]) && has(&["<dmrs"]) => Format::Dmrx,
        _ if starts(&["<"]) => return has(&["<example"]).then_some(Format::WaspXml),
        _ if starts(&["id:"]) => Format::Corpus,
        _ if starts(&["dmrs"]) && has(&["{"]) => Format::SimpleDmrs,
        _ if is_json && has(&["\"nodeid\"", "\"links\""]) => Format::DmrsJson,
        _ if starts(&["{"]) && has(&["\"id\""]) => Format::Mrp,
        _ if starts(&["[", "TOP:", "LTOP:", "RELS:"]) && has(&["TOP:", "RELS:"]) => {
            Format::SimpleMrs
        }
        _ if is_json => return None,
        _ => return of_columns(line).or_else(|| of_term(line)),
    })
}

fn of_columns(line: &str) -> Option<Format> {
    let columns: Vec<&str> = line.split('\t').collect();
    match columns[..] {
        [id, ..] if !id.starts_with(|first: char| first.is_ascii_digit()) => None,
        [_, _, _, _, "+" | "-", "+" | "-", ..] => Some(Format::Sdp),
        _ => (columns.len() >= 8).then_some(Format::Conllu),
    }
}

fn of_term(line: &str) -> Option<Format> {
    let line: String = line.chars().map(narrowed).collect();
    let (functor, arguments) = line.split_once('(')?;
    let (functor, arguments) = (functor.trim_end(), arguments.trim_start());
    let binds_variable = arguments.starts_with(|first: char| first.is_uppercase() || first == '_')
        && arguments.split_once(',').is_some_and(|(first, _)| !first.contains('('));
    match functor {
        "parse" if arguments.starts_with('[') => Some(Format::Prolog),
        "answer" if binds_variable => Some(Format::Prolog),
        _ => (!functor.contains(char::is_whitespace)).then_some(Format::Funql),
    }
}

fn of_brackets(item: &str) -> Format {
    let words = || item.split_whitespace();
    let is_role = |word: &&str| word.starts_with(':') && word.len() > 1;
    let head = item.trim_start()[1..].trim_start();
    let (head, rest) = head.split_at(head.find([' ', '\n', '/', '(', ')', ':']).unwrap_or(0));
    let has_concept = rest.trim_start().starts_with('/') || words().any(|word| word == "/");
    let is_dmrs = |role: &str| {
        let role = role.trim_end_matches("-of");
        role == ":lnk" || ["-EQ", "-NEQ", "-H", "-HEQ"].iter().any(|post| role.ends_with(post))
    };
    // Unlike gqn, PENMAN puts a leaf in brackets and a name in quotes.
    let is_penman_leaf =
        |word: &str| word.starts_with('"') || word.starts_with('(') && word.ends_with(')');
    match () {
        _ if head.contains('.') && !has_concept => Format::Bolinas,
        _ if !words().any(|word| is_role(&word)) && rest.trim_start().starts_with('(') => {
            Format::Ptb
        }
        _ if has_concept && words().filter(is_role).any(is_dmrs) => Format::DmrsPenman,
        _ if has_concept || words().any(is_penman_leaf) => Format::Penman,
        _ if words().any(|word| is_role(&word)) => Format::Gqn,
        _ => Format::Ptb,
    }
}

/// The lines already seen and those still to come, as bytes again.
struct Replay {
    seen: std::vec::IntoIter<Result<Line, InputError>>,
    lines: Lines,
    pending: io::Cursor<Vec<u8>>,
}

impl io::Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.position() == self.pending.get_ref().len() as u64 {
            self.pending = io::Cursor::new(match self.seen.next().or_else(|| self.lines.next()) {
                None => Vec::new(),
                Some(Ok(line)) => (line.text + "\n").into_bytes(),
                Some(Err(error)) if self.lines.is_broken() => Err(io::Error::other(error.cause))?,
                // No UTF-8, so that the line is refused once more.
                Some(Err(_)) => b"\x80\n".to_vec(),
            });
        }
        self.pending.read(buffer)
    }
}
