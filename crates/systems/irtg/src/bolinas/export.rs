//! Writes a learned grammar as a Bolinas file.

use std::io::{self, Write};

use semtrans_formats::{WriteError, bolinas, percent};
use semtrans_grammar::{Grammar, Piece, Production};
use semtrans_graph::{Label, Symbol};

use super::UNATTACHED;
use crate::grammar::number;

/// Takes the place of a nonterminal's `$` while the others are escaped.
const DOLLAR: char = '\u{FFFF}';

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("no rule rewrites the start symbol")]
    NoStart,
    #[error("rule {0} has a weight that is not a positive number")]
    Weight(usize),
    #[error("rule {0} has an empty word or nonterminal")]
    Empty(usize),
    #[error(transparent)]
    Graph(#[from] WriteError),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Writes each rule as `graph | words ; weight`, given one weight for each rule.
///
/// The start symbol is that of a file's first rule, so its first rule is moved to the front. The
/// others keep their order.
pub fn export(
    grammar: &Grammar,
    start: Symbol,
    weights: &[f64],
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let numbers = 0..grammar.rules.len();
    let first = numbers.clone().find(|&rule| grammar.production_of(rule).lhs == start);
    let first = first.ok_or(ExportError::NoStart)?;
    for rule in [first].into_iter().chain(numbers.filter(|&rule| rule != first)) {
        let weight = weights.get(rule).filter(|weight| weight.is_finite() && **weight > 0.0);
        let weight = number(*weight.ok_or(ExportError::Weight(rule))?);
        let production = grammar.production_of(rule);
        let lhs = escape(&grammar.nonterminals[production.lhs]);
        let spell = |piece: &Piece| match *piece {
            Piece::Word(word) => escape(&grammar.words[word]),
            Piece::Child(child) => {
                let name = &grammar.nonterminals[production.children[usize::from(child)]];
                format!("{}${}", escape(name), usize::from(child) + 1)
            }
        };
        let words: Vec<String> = grammar.rules[rule].pieces.iter().map(spell).collect();
        if lhs.is_empty() || words.iter().any(String::is_empty) {
            return Err(ExportError::Empty(rule));
        }
        writeln!(out, "{lhs} -> {} | {} ; {weight}", graph(grammar, production)?, words.join(" "))?;
    }
    Ok(())
}

/// `>` stands for the arrow of a rule.
fn is_syntax(character: char) -> bool {
    "#;|$>".contains(character)
}

fn escape(word: &str) -> String {
    percent::encode(word, |_, c| is_syntax(c) || c.is_whitespace() || "()".contains(c)).into()
}

fn graph(grammar: &Grammar, production: &Production) -> Result<String, WriteError> {
    let Production { fragment, children, .. } = production;
    let mut graph = fragment.terminals.map_labels(|&label| grammar.labels[label].clone());
    for (index, (hole, &child)) in (1..).zip(fragment.holes.iter().zip(children)) {
        let label = format!("{}{DOLLAR}{index}", grammar.nonterminals[child]);
        if hole.is_empty() {
            let carrier = graph.nodes().next().unwrap_or_else(|| graph.add_node());
            graph.add_edge(Label::from(label + UNATTACHED), [carrier]);
        } else {
            graph.add_edge(Label::from(label), hole.iter().copied());
        }
    }
    let spell = |character: char| match character {
        DOLLAR => "$".to_owned(),
        _ if is_syntax(character) => format!("%{:02X}", u32::from(character)),
        _ => character.to_string(),
    };
    Ok(bolinas::write(&graph)?.chars().map(spell).collect())
}
