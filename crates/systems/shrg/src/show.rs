//! Rules as people read them.

use semtrans_grammar::{Grammar, Piece, Trace};
use semtrans_graph::Symbol;
use semtrans_learn::extract::is_slot_category;

use crate::bundle::readable;

fn category(grammar: &Grammar, symbol: Symbol) -> &str {
    let name = &grammar.nonterminals[symbol];
    if is_slot_category(name) { "Name" } else { name }
}

/// A step by `rule`, not yet tied to any words or edges.
pub fn step(grammar: &Grammar, rule: usize) -> Trace {
    let production = grammar.production_of(rule);
    let child =
        |index: usize| format!("{}#{}", category(grammar, production.children[index]), index + 1);
    let on =
        |nodes: &[u32]| nodes.iter().map(|node| format!("x{node}")).collect::<Vec<_>>().join(", ");
    let terminals = (production.fragment.terminals.edges().iter())
        .map(|edge| format!("{}({})", readable(&grammar.labels[edge.label]), on(&edge.nodes)));
    let holes = production
        .fragment
        .holes
        .iter()
        .enumerate()
        .map(|(i, at)| format!("{}({})", child(i), on(at)));
    let pieces = grammar.rules[rule].pieces.iter().map(|piece| match *piece {
        Piece::Word(word) => grammar.words[word].to_string(),
        Piece::Child(index) => child(index.into()),
    });
    Trace {
        category: category(grammar, production.lhs).to_owned(),
        meaning: terminals.chain(holes).collect::<Vec<_>>().join(" "),
        wording: pieces.collect::<Vec<_>>().join(" "),
        ..Trace::default()
    }
}
