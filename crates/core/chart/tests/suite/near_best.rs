//! The pruning string parser against the exhaustive one, on random lattices with gaps.

use std::collections::BTreeSet;

use fastrand::Rng;
use semtrans_chart::{Arc, Lattice, Parse, Span, StringParser};
use semtrans_forest::{Edge, Forest, Viterbi};
use semtrans_grammar::{Grammar, Piece, Production, Rule};
use semtrans_graph::Symbol;

use crate::random_grammar;

const GOAL: Symbol = Symbol(0);

/// With chains of rules that have one child and no word.
fn grammar_with_chains(random: &mut Rng) -> Grammar {
    let mut grammar = random_grammar(random);
    for _ in 0..3 {
        let lhs = random.u32(..3);
        let children = vec![Symbol(random.u32(lhs + 1..4))].into();
        let production = grammar.productions.len() as u32;
        grammar.rules.push(Rule { production, pieces: vec![Piece::Child(0)].into() });
        let fragment = grammar.productions[0].fragment.clone();
        grammar.productions.push(Production { lhs: Symbol(lhs), children, fragment });
    }
    grammar
}

fn random_lattice(random: &mut Rng) -> Lattice {
    let length = random.usize(2..7);
    let arc = |_| {
        let start = random.usize(..length);
        let end = (start + random.usize(1..3)).min(length);
        Arc { start, end, word: Symbol(random.u32(..2)) }
    };
    let arcs = (0..length + 2).map(arc).collect();
    let gap = random.usize(..3);
    Lattice { arcs, reach: (0..=length).map(|from| (from + gap).min(length)).collect() }
}

fn score(rule: usize, arcs: Option<(u32, u32)>) -> f64 {
    let (first, last) = arcs.unwrap_or((99, 99));
    let mut random = Rng::with_seed(rule as u64 * 10_000 + u64::from(first * 100 + last));
    if random.u8(..12) == 0 { f64::NEG_INFINITY } else { 4.0 * random.f64() - 1.5 }
}

fn edge_score(parse: &Parse<Span>, edge: &Edge) -> f64 {
    parse.step(edge.tag).map_or(0.0, |step| {
        score(step.rule, step.terminals.first().copied().zip(step.terminals.last().copied()))
    })
}

fn steps(parse: &Parse<Span>, forest: &Forest) -> BTreeSet<String> {
    let span = |node| parse.item(forest.node_tag(node));
    let describe = |edge: &Edge| {
        let tails: Vec<_> = edge.tails().map(span).collect();
        format!("{:?} {:?} {tails:?}", span(edge.head()), parse.step(edge.tag))
    };
    let steps: BTreeSet<String> = forest.edges().iter().map(describe).collect();
    assert_eq!(steps.len(), forest.edges().len());
    steps
}

fn best(parse: &Parse<Span>) -> f64 {
    parse.forest.inside(|edge| Viterbi(edge_score(parse, edge)))[parse.forest.root()].0
}

#[test]
fn it_lists_exactly_the_steps_that_survive_pruning_the_whole_forest() {
    let mut pruned_some = 0;
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let parser = StringParser::for_grammar(&grammar_with_chains(&mut random));
        let lattice = random_lattice(&mut random);
        let chart = parser.parse(&lattice, usize::MAX);
        let goals = (0..chart.items().len()).filter(|&item| chart.items()[item].category == GOAL);
        let goals: Vec<_> = goals.map(|item| [item]).collect();
        let whole = chart.finish(goals).filter(|whole| best(whole).is_finite());

        let margin = 5.0 * random.f64();
        let survey = parser.survey(&lattice, usize::MAX, &mut score);
        let found = survey.near_best(GOAL, margin, usize::MAX);
        assert_eq!(found.is_some(), whole.is_some(), "seed {seed}");
        let Some((found, whole)) = found.zip(whole) else { continue };
        let expected = whole.forest.pruned(|edge| edge_score(&whole, edge), margin);
        assert_eq!(steps(&found, &found.forest), steps(&whole, &expected), "seed {seed}");
        pruned_some += usize::from(expected.edges().len() < whole.forest.edges().len());

        let rationed = survey.near_best(GOAL, margin, 0).unwrap();
        assert!((best(&rationed) - best(&whole)).abs() < 1e-6, "seed {seed}");
        let inner = rationed.forest.edges().iter().filter(|e| e.head() != rationed.forest.root());
        assert_eq!(inner.count(), rationed.forest.nodes().len() - 1, "seed {seed}");
    }
    assert!(pruned_some > 300, "only {pruned_some} forests were pruned");
}
