//! Splits a Bolinas file into rules, and builds the grammar from them.

use std::ops::Range;

use semtrans_formats::percent;
use semtrans_graph::{Label, Symbol};

use super::links::link;
use super::sides::{Body, looks_like_graph};
use crate::Options;
use crate::algebra::{Algebra, Image};
use crate::fault::{Fault, MAX_CHILDREN, Report};
use crate::grammar::{Grammar, Notation, Side};
use crate::rule::{Rule, Weight};

/// A rule as written. The ranges are in the file's text.
struct Written {
    lhs: Range<usize>,
    sides: Vec<Range<usize>>,
    weight: Range<usize>,
}

pub fn read(text: &str, options: &Options, report: &mut Report) -> Grammar {
    let mut grammar = Grammar::empty(Notation::Bolinas, text, options);
    let text = &without_comments(text);
    let written = split(text, report);
    for side in 0..written.first().map_or(0, |rule| rule.sides.len()) {
        let mut texts =
            written.iter().filter_map(|rule| Some(&text[rule.sides.get(side)?.clone()]));
        let algebra =
            if texts.any(looks_like_graph) { Algebra::Hypergraph } else { Algebra::String };
        grammar.sides.push(Side::new(&(side + 1).to_string(), algebra));
    }
    for rule in &written {
        let built = build(&mut grammar, text, rule, report);
        grammar.rules.extend(report.note(built));
        if report.is_full() {
            break;
        }
    }
    if let Some(first) = grammar.rules.first() {
        grammar.starts = grammar.states_named(grammar.state_name(first.lhs));
    }
    grammar
}

/// Blanks each comment, so that offsets stay as they are.
fn without_comments(text: &str) -> String {
    let blanked = |line: &str| {
        let code = line.split('#').next().unwrap_or(line);
        format!("{code}{}\n", " ".repeat(line.len() - code.len()))
    };
    text.split_terminator('\n').map(blanked).collect()
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let inner = text[range.clone()].trim_start();
    let start = range.end - inner.len();
    start..start + inner.trim_end().len()
}

fn split(text: &str, report: &mut Report) -> Vec<Written> {
    let (mut rules, mut start) = (Vec::new(), 0);
    while let Some(end) = text[start..].find(';').map(|length| start + length) {
        let line_end = text[end..].find('\n').map_or(text.len(), |length| end + length);
        let weight = end + 1..end + 1 + text[end + 1..line_end].trim_end().len();
        rules.extend(report.note(divide(text, trimmed(text, start..end), weight)));
        start = line_end;
    }
    let rest = trimmed(text, start..text.len());
    if !rest.is_empty() {
        report.errors.push(stray_weight(text, &rest).unwrap_or(unended(rest.start)));
    }
    rules
}

fn unended(offset: usize) -> Fault {
    Fault::new(offset, "this rule does not end with ';'")
}

fn stray_weight(text: &str, range: &Range<usize>) -> Option<Fault> {
    let first_line = text[range.clone()].lines().next()?.trim();
    let cause = "a weight belongs on the line of its rule's ';'";
    first_line.parse::<f64>().is_ok().then(|| Fault::new(range.start, cause))
}

fn divide(text: &str, rule: Range<usize>, weight: Range<usize>) -> Result<Written, Fault> {
    let Some((lhs, rest)) = text[rule.clone()].split_once("->") else {
        return Err(Fault::new(rule.start, "expected a rule such as 'A -> side | side ;'"));
    };
    if rest.contains("->") {
        return Err(unended(rule.start));
    } else if lhs.trim().is_empty() || lhs.trim().contains(|c: char| c == '$' || c.is_whitespace())
    {
        let malformed = Fault::new(rule.start, "the left-hand side must be one name without '$'");
        return Err(stray_weight(text, &rule).filter(|_| lhs.contains('\n')).unwrap_or(malformed));
    }
    let mut start = rule.end - rest.len();
    let sides = rest.split('|').map(|side| {
        let range = trimmed(text, start..start + side.len());
        start += side.len() + 1;
        range
    });
    let sides: Vec<_> = sides.collect();
    match sides.get(2) {
        Some(third) => Err(Fault::new(third.start, "a rule has two sides at most")),
        None => Ok(Written { lhs: rule.start..rule.start + lhs.trim().len(), sides, weight }),
    }
}

fn read_weight(text: &str, range: Range<usize>, is_log: bool) -> Result<Weight, Fault> {
    let range = trimmed(text, range);
    let written = &text[range.clone()];
    let refusal = |cause: &str| Err(Fault::new(range.start, format!("'{written}' {cause}")));
    match written.parse::<f64>() {
        _ if written.is_empty() => Ok(Weight::new(1.0)),
        _ if written.contains("->") => refusal("must start on a line of its own"),
        Ok(log) if log.is_finite() && is_log => Ok(Weight::from_log(log)),
        Ok(plain) if plain.is_finite() && plain > 0.0 => Ok(Weight::new(plain)),
        Ok(plain) if plain.is_finite() => {
            refusal("is no positive weight; if weights are logarithms, give --log-weights")
        }
        _ => refusal("is no weight"),
    }
}

fn build(
    grammar: &mut Grammar,
    text: &str,
    written: &Written,
    report: &mut Report,
) -> Result<Rule, Fault> {
    let offset = written.lhs.start;
    if written.sides.len() != grammar.sides.len() {
        let (own, first) = (written.sides.len(), grammar.sides.len());
        return Err(Fault::new(
            offset,
            format!("this rule has {own} sides, but the first has {first}"),
        ));
    }
    let sides = written.sides.iter().zip(&grammar.sides);
    let bodies = sides.map(|(range, side)| Body::read(text, range.clone(), side.algebra, report));
    let bodies = bodies.collect::<Result<Vec<_>, _>>()?;
    let first = &bodies[0].nonterminals;
    if bodies.iter().any(|body| body.nonterminals.len() > MAX_CHILDREN) {
        return Err(Fault::too_many_children(offset));
    }
    let orders = bodies.iter().map(|body| link(first, &body.nonterminals, report));
    let orders = orders.collect::<Result<Vec<_>, _>>()?;

    let images: Vec<_> =
        bodies.iter().zip(&orders).map(|(body, order)| body.image(order)).collect();
    let own_tails = bodies.iter().filter_map(Body::tails);
    let lhs = state(grammar, &percent::decode(&text[written.lhs.clone()]), own_tails);
    let children = first.iter().enumerate().map(|(child, nonterminal)| {
        let linked =
            bodies.iter().zip(&orders).map(|(body, order)| &body.nonterminals[order[child]]);
        state(grammar, &nonterminal.name, linked.filter_map(|linked| linked.tails))
    });
    Ok(Rule {
        children: children.collect(),
        label: (grammar.rules.len() + 1).to_string().into(),
        lhs,
        links: first.iter().map(|nonterminal| Label::from(nonterminal.to_string())).collect(),
        has_wildcard: images.iter().any(Image::has_wildcard),
        images,
        weight: read_weight(text, written.weight.clone(), grammar.options.log_weights)?,
        offset,
        weight_span: written.weight.clone(),
    })
}

fn state(grammar: &mut Grammar, name: &str, tails: impl Iterator<Item = isize>) -> Symbol {
    let tails: Vec<String> = tails.map(|count| count.to_string()).collect();
    grammar.states.intern(&format!("{name}${}", tails.join(" and ")))
}
