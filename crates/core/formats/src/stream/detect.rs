//! Tells the format of an input from its first item.

use semtrans_text::{InputError, Line, Lines};

use super::balanced::depth_after;
use crate::scanner::narrowed;
use crate::{Format, bank};

/// How many lines may pass before one shows the format.
const MAX_LINES: usize = 1000;
/// The same, while all of them are blank or comments.
const MAX_EMPTY_LINES: usize = 1_000_000;

/// Looks no further ahead than it must, so that a program which sends one line gets its answer.
pub fn detect(lines: &mut Lines) -> Result<Format, InputError> {
    let file = lines.name().to_owned();
    let (mut item, mut depth, mut first_fault) = (String::new(), 0, None);
    for seen in 0..MAX_EMPTY_LINES {
        if seen >= MAX_LINES && first_fault.is_some() {
            break;
        }
        match lines.peek(seen) {
            None => break,
            Some(Err(error)) => first_fault = first_fault.or(Some(error.clone())),
            Some(Ok(Line { text, .. })) if depth > 0 || text.trim_start().starts_with('(') => {
                item.extend([text, "\n"]);
                depth = depth_after(text, depth, true);
                if depth == 0 || seen >= MAX_LINES {
                    break;
                }
            }
            Some(Ok(Line { text, number })) => {
                if let Some(format) = of_line(text.trim()) {
                    return Ok(format);
                }
                if !text.trim().is_empty() && !text.starts_with(['#', '%']) {
                    first_fault = first_fault.or(Some(unknown(&file, *number)));
                }
            }
        }
    }
    match first_fault {
        _ if !item.is_empty() => Ok(of_brackets(&item)),
        Some(fault) => Err(fault),
        None => Ok(Format::Funql),
    }
}

fn unknown(file: &str, line: usize) -> InputError {
    InputError::on_line(file, line, "this is in no known format of graphs; name one with --from")
}

fn of_line(line: &str) -> Option<Format> {
    let has = |parts: &[&str]| parts.iter().any(|part| line.contains(part));
    let starts = |parts: &[&str]| parts.iter().any(|part| line.starts_with(part));
    let is_json = starts(&["{", "[", "\""]);
    let of_bank = || bank::Format::of_line(line).map(Format::from);
    Some(match () {
        _ if starts(&["#", "%", "SENT:", "NOTE:"]) => return of_bank(),
        _ if starts(&["<"]) && has(&["<dmrs"]) => Format::Dmrx,
        _ if starts(&["<"]) => return has(&["<example"]).then_some(Format::WaspXml),
        _ if starts(&["id:"]) => Format::Corpus,
        _ if starts(&["dmrs"]) && has(&["{"]) => Format::SimpleDmrs,
        _ if is_json && has(&["\"nodeid\"", "\"links\""]) => Format::DmrsJson,
        _ if starts(&["{"]) => return of_bank().filter(|_| has(&["\"id\""])),
        _ if starts(&["[", "TOP:", "LTOP:", "RELS:"]) && has(&["TOP:", "RELS:"]) => {
            Format::SimpleMrs
        }
        _ if is_json => return None,
        _ => return of_bank().or_else(|| of_term(line)),
    })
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
    let ends_head = |c: char| c.is_whitespace() || "/():".contains(c);
    let (head, rest) = head.split_at(head.find(ends_head).unwrap_or(0));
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
