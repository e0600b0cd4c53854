//! Derivations in the Unified Derivation Format.

use std::convert::Infallible;
use std::ops::Range;

use semtrans_graph::{Label, MAX_DEPTH, quote};
use semtrans_text::SyntaxError;

use super::scanner::{Delimiters, Parsed, Scanner, unescape};

const DELIMITERS: Delimiters = Delimiters::new(b"()\"");

/// A construction over its daughters, or a lexical entry over its terminal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Derivation {
    /// The name of the root condition, construction, lexical rule or lexical entry.
    pub entity: Label,
    /// `None` on a root condition, which has only a name.
    pub edge: Option<ChartEdge>,
    pub daughters: Vec<Derivation>,
    pub terminal: Option<Terminal>,
}

/// What the parser knew a node by.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChartEdge {
    pub id: i64,
    pub score: f64,
    /// Chart vertices, which lie between tokens.
    pub start: i32,
    pub end: i32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Terminal {
    /// Often in lower case. The tokens' spans lead to the text as written.
    pub form: Label,
    /// Several for a multiword entry, none in older profiles.
    pub tokens: Vec<Token>,
}

/// Of a token's feature structure, which is large, only the span is kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Token {
    pub id: i64,
    /// `+FROM` and `+TO`, in characters.
    pub span: Option<Range<usize>>,
}

impl Derivation {
    /// From left to right.
    pub fn terminals(&self) -> impl Iterator<Item = &Terminal> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.daughters.iter().rev());
            Some(node.terminal.as_ref())
        })
        .flatten()
    }
}

impl Terminal {
    /// From its first token's first character to its last token's last.
    pub fn span(&self) -> Option<Range<usize>> {
        Some(self.tokens.first()?.span.as_ref()?.start..self.tokens.last()?.span.as_ref()?.end)
    }
}

pub fn parse(text: &str) -> Result<Derivation, SyntaxError> {
    let mut scanner = Scanner::new(text, &DELIMITERS);
    scanner.expect("(")?;
    let derivation = node(&mut scanner, 1)?;
    scanner.expect_end()?;
    Ok(derivation)
}

/// Reads what follows a node's opening bracket.
fn node(scanner: &mut Scanner, depth: usize) -> Parsed<Derivation> {
    let start = scanner.offset();
    if depth > MAX_DEPTH {
        return Err(scanner.error_at(start, format!("nested more than {MAX_DEPTH} deep")));
    }
    let mut derivation = heading(scanner)?;
    scanner.expect("(")?;
    if let Some(form) = scanner.string()? {
        derivation.terminal = Some(Terminal { form: form.into(), tokens: tokens(scanner)? });
    } else {
        derivation.daughters.push(node(scanner, depth + 1)?);
        while scanner.accept("(") {
            derivation.daughters.push(node(scanner, depth + 1)?);
        }
    }
    scanner.expect(")")?;
    Ok(derivation)
}

fn heading(scanner: &mut Scanner) -> Parsed<Derivation> {
    let start = scanner.offset();
    let first = scanner.symbol("a node's id or a root's name")?;
    if scanner.sees("(") {
        return Ok(Derivation { entity: first.into(), ..Derivation::default() });
    }
    let id =
        first.parse().map_err(|_| scanner.error_at(start, format!("`{first}` is not an id")))?;
    let entity = scanner.string_or_symbol("a name")?.into();
    let score = scanner.number("a score")?;
    let (start, end) = (scanner.number("a start")?, scanner.number("an end")?);
    Ok(Derivation {
        entity,
        edge: Some(ChartEdge { id, score, start, end }),
        ..Derivation::default()
    })
}

fn tokens(scanner: &mut Scanner) -> Parsed<Vec<Token>> {
    let mut tokens = Vec::new();
    while !scanner.accept(")") {
        let id = scanner.number("a token's id or `)`")?;
        // Older terminals have two chart vertices here, and no feature structures.
        if let Some(structure) = scanner.raw_string()? {
            let span = offset(structure, "+FROM ").zip(offset(structure, "+TO "));
            tokens.push(Token { id, span: span.map(|(from, to)| from..to) });
        }
    }
    Ok(tokens)
}

/// The value of `feature`, written like `\"12\"` or `#1=\"12\"`.
fn offset(structure: &str, feature: &str) -> Option<usize> {
    let value = structure.split_once(feature)?.1.split_whitespace().next()?;
    unescape(value).split('"').nth(1)?.parse().ok()
}

/// Writes one line.
pub fn write(derivation: &Derivation) -> Result<String, Infallible> {
    let mut text = String::new();
    write_node(derivation, &mut text);
    Ok(text)
}

fn write_node(derivation: &Derivation, text: &mut String) {
    let entity = DELIMITERS.protect(&derivation.entity);
    *text += &match derivation.edge {
        Some(ChartEdge { id, score, start, end }) => {
            format!("({id} {entity} {score} {start} {end}")
        }
        None => format!("({entity}"),
    };
    for daughter in &derivation.daughters {
        text.push(' ');
        write_node(daughter, text);
    }
    if let Some(terminal) = &derivation.terminal {
        text.extend([" (", &quote(&terminal.form)]);
        for Token { id, span } in &terminal.tokens {
            let features =
                span.as_ref().map(|s| format!("+FROM \"{}\" +TO \"{}\" ", s.start, s.end));
            let structure = format!("token [ {}]", features.unwrap_or_default());
            *text += &format!(" {id} {}", quote(&structure));
        }
        text.push(')');
    }
    text.push(')');
}
