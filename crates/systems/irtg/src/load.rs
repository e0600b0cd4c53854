//! From a file to a grammar, or to the list of its mistakes.

use std::fmt;

use semtrans_graph::Symbol;
use semtrans_text::{InputError, Lines, SyntaxError};

use crate::fault::{Fault, MAX_ERRORS, Report};
use crate::{Grammar, Options, alto, bolinas};

/// The errors of a grammar, in the order of the file.
#[derive(Debug)]
pub struct Mistakes(pub Vec<InputError>);

impl fmt::Display for Mistakes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.0.iter().map(InputError::to_string).collect();
        f.write_str(&lines.join("\nerror: "))
    }
}

impl std::error::Error for Mistakes {}

/// Gives each fault its line and column, in one pass over the text.
fn locate(mut faults: Vec<Fault>, file: &str, text: &str) -> Vec<InputError> {
    faults.sort_by_key(|fault| fault.offset);
    let (mut line, mut line_start) = (1, 0);
    let place = |fault: Fault| {
        // After a doubled quote in a constant, the offset is a little short and may split a letter.
        for passed in text.as_bytes()[line_start..fault.offset].split_inclusive(|&b| b == b'\n') {
            if passed.ends_with(b"\n") {
                (line, line_start) = (line + 1, line_start + passed.len());
            }
        }
        SyntaxError::at(&text[line_start..], fault.offset - line_start, fault.cause)
            .in_file(file, line)
    };
    faults.into_iter().map(place).collect()
}

enum Format {
    Irtg,
    Scfg,
    Bolinas,
}

fn format_of(file: &str, text: &str) -> Format {
    let declares = |line: &str| {
        line.split_whitespace().next() == Some("interpretation") && line.contains("Algebra")
    };
    match file.trim_end_matches(".gz").rsplit('.').next().map(str::to_lowercase).as_deref() {
        Some("irtg") => Format::Irtg,
        Some("hrg" | "shrg") => Format::Bolinas,
        _ if text.lines().any(declares) => Format::Irtg,
        Some("scfg") => Format::Scfg,
        _ if text.contains(';') => Format::Bolinas,
        _ => Format::Scfg,
    }
}

impl Grammar {
    /// Reads a grammar of the kind that its name, or else its content, suggests.
    /// Also returns warnings of what is allowed but probably not meant.
    pub fn load(lines: Lines, options: &Options) -> Result<(Self, Vec<InputError>), Mistakes> {
        let file = lines.name().to_owned();
        let mut text = lines.into_string().map_err(|error| Mistakes(vec![error]))?;
        let mut report = Report::default();
        let mut grammar = match format_of(&file, &text) {
            Format::Irtg => alto::read_irtg(&text, options, &mut report),
            Format::Bolinas => bolinas::read(&text, options, &mut report),
            Format::Scfg => {
                text = alto::scfg_to_irtg(&text).map_err(|f| Mistakes(locate(f, &file, &text)))?;
                alto::read_irtg(&text, options, &mut report)
            }
        };
        if !report.errors.is_empty() {
            report.errors.truncate(MAX_ERRORS);
            return Err(Mistakes(locate(report.errors, &file, &text)));
        }
        grammar.choose_starts().map_err(|cause| Mistakes(vec![InputError::new(&file, cause)]))?;
        grammar.check(&mut report);
        Ok((grammar, locate(report.warnings, &file, &text)))
    }

    fn choose_starts(&mut self) -> Result<(), String> {
        if self.rules.is_empty() {
            return Err("the grammar has no rules".into());
        }
        if let Some(name) = &self.options.start {
            self.starts = self.states_named(name);
            if self.starts.is_empty() {
                return Err(format!("the grammar has no nonterminal '{name}' to start from"));
            }
        }
        if self.starts.is_empty() {
            return Err("no state is marked with '!' as a start state".into());
        }
        Ok(())
    }

    pub(crate) fn states_named(&self, name: &str) -> Vec<Symbol> {
        let states = self.states.iter().map(|(state, _)| state);
        states.filter(|&state| self.state_name(state) == name).collect()
    }
}
