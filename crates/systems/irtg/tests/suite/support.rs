//! Short ways to load and query a grammar.

use semtrans_formats::penman;
use semtrans_graph::Graph;
use semtrans_irtg::{Derivations, Field, Grammar, Limits, NoParse, Options};
use semtrans_text::Lines;

pub fn load(name: &str, text: &str) -> Grammar {
    Grammar::load(Lines::from_text(name, text), &Options::default()).unwrap().0
}

/// Declares the sides `a`, `b` and so on, with these algebras, one a line.
pub fn declared(algebras: &[&str], rules: &str) -> String {
    let sides = ('a'..).zip(algebras);
    let lines = sides
        .map(|(n, class)| format!("interpretation {n}: de.up.ling.irtg.algebra.{class}Algebra\n"));
    lines.collect::<String>() + rules
}

pub fn irtg(algebras: &[&str], rules: &str) -> Grammar {
    load("g.irtg", &declared(algebras, rules))
}

pub fn parse<'g>(
    grammar: &'g Grammar,
    inputs: &[(&str, &str)],
) -> Result<Derivations<'g>, NoParse> {
    let field = |&(side, text): &(&str, &str)| Field {
        side: grammar.side(side).unwrap(),
        text: text.into(),
        line: 1,
    };
    grammar.parse(&inputs.iter().map(field).collect::<Vec<_>>(), Limits::default())
}

pub fn count(grammar: &Grammar, side: &str, text: &str) -> String {
    match parse(grammar, &[(side, text)]) {
        Ok(derivations) => derivations.total().to_string(),
        Err(failure) if failure.is_certain() => "0".into(),
        Err(failure) => panic!("{failure}"),
    }
}

/// The values of the best derivations, at most 20.
pub fn translate(grammar: &Grammar, from: &str, text: &str, to: &str) -> Vec<String> {
    let derivations = parse(grammar, &[(from, text)]).unwrap();
    let best = derivations.best().take(20);
    best.map(|candidate| candidate.unwrap().value(grammar.side(to).unwrap()).unwrap()).collect()
}

pub fn written(grammar: &Grammar) -> String {
    let mut bytes = Vec::new();
    grammar.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Reads an s-graph with the PENMAN reader, each source as an attribute, in canonical form.
pub fn s_graph(text: &str) -> Graph {
    let mut plain = String::new();
    for part in text.split_inclusive('(') {
        let Some((id, (sources, rest))) =
            part.split_once('<').and_then(|(id, r)| Some((id, r.split_once('>')?)))
        else {
            plain += part;
            continue;
        };
        let concept =
            rest.strip_prefix(" / ").map_or(0, |label| 3 + label.find([' ', ')']).unwrap());
        plain += &format!("{id}{} :sources \"{sources}\"{}", &rest[..concept], &rest[concept..]);
    }
    let mut graph = penman::parse(&plain).unwrap();
    graph.set_externals([]);
    graph.canonical()
}
