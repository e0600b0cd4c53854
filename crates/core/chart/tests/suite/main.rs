//! Both parsers against brute force, on random small grammars.

mod near_best;
mod saving;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use semtrans_chart::{GraphLimits, GraphParser, Lattice, Parse, StringParser, Unguided};
use semtrans_forest::{Derivation, KBest};
use semtrans_grammar::{Fingerprint, Fragment, Grammar, Piece, Production, Rule, Template};
use semtrans_graph::{Graph, Node, Symbol, Tree};

/// The rank of each nonterminal. The first is the start symbol.
const RANKS: [usize; 4] = [1, 2, 3, 1];
const MAX_SIZE: usize = 5;

fn distinct_nodes(random: &mut Rng, count: usize, among: usize) -> Vec<Node> {
    let mut nodes: Vec<Node> = (0..among as Node).collect();
    random.shuffle(&mut nodes);
    nodes[..count].to_vec()
}

/// A rule with as many words as edges. Only a binary one may have none, so sizes bound depth.
fn random_rule(random: &mut Rng, lhs: usize) -> Option<(Production, Vec<Piece>)> {
    let children: Vec<usize> =
        (0..[0, 0, 1, 2][random.usize(..4)]).map(|_| random.usize(..4)).collect();
    let nodes = children.iter().chain([&lhs]).map(|&c| RANKS[c]).max()? + random.usize(..2);
    let mut terminals = Graph::with_nodes(nodes);
    let mut pieces: Vec<Piece> = (0..children.len() as u8).map(Piece::Child).collect();
    for _ in 0..random.usize(usize::from(children.len() < 2)..3) {
        let arity = random.usize(1..4);
        terminals.add_edge(Symbol(random.u32(..2)), (0..arity).map(|_| random.u32(..nodes as u32)));
        pieces.push(Piece::Word(Symbol(random.u32(..2))));
    }
    random.shuffle(&mut pieces);
    terminals.set_externals(distinct_nodes(random, RANKS[lhs], nodes));
    let holes: Vec<_> = children.iter().map(|&c| distinct_nodes(random, RANKS[c], nodes)).collect();
    let incidence = terminals.incidence();
    let is_used =
        |n: Node| !incidence[n as usize].is_empty() || holes.iter().any(|h| h.contains(&n));
    terminals.nodes().all(is_used).then_some(())?;
    let fragment = Fragment { terminals, holes: holes.into_iter().map(Into::into).collect() };
    let children = children.into_iter().map(|child| Symbol(child as u32)).collect();
    Some((Production { lhs: Symbol(lhs as u32), children, fragment }, pieces))
}

fn random_grammar(random: &mut Rng) -> Grammar {
    let mut grammar = Grammar::default();
    while grammar.rules.len() < 10 {
        if let Some((production, pieces)) = random_rule(random, grammar.rules.len() % 4) {
            grammar
                .rules
                .push(Rule { production: grammar.rules.len() as u32, pieces: pieces.into() });
            grammar.productions.push(production);
        }
    }
    grammar
}

/// Every derivation of `category` with at most `budget` terminals, and its number of terminals.
fn enumerate(grammar: &Grammar, category: Symbol, budget: usize) -> Vec<(Tree<usize>, usize)> {
    let mut all = Vec::new();
    for (rule, production) in grammar.productions.iter().enumerate() {
        let own = production.fragment.terminals.edges().len();
        if production.lhs != category || own + production.children.len() > budget {
            continue;
        }
        let mut partial = vec![(Tree::leaf(rule), own)];
        for (position, &child) in production.children.iter().enumerate() {
            let reserved = production.children.len() - position - 1;
            let extend = |(tree, size): (Tree<usize>, usize)| {
                enumerate(grammar, child, budget - size - reserved).into_iter().map(
                    move |(below, more)| {
                        (
                            Tree::new(rule, [tree.children.clone(), vec![below]].concat()),
                            size + more,
                        )
                    },
                )
            };
            partial = partial.into_iter().flat_map(extend).collect();
        }
        all.extend(partial);
    }
    all
}

fn string_of(grammar: &Grammar, tree: &Tree<usize>) -> Vec<Symbol> {
    let words = |piece: &Piece| match *piece {
        Piece::Word(word) => vec![word],
        Piece::Child(child) => string_of(grammar, &tree.children[child as usize]),
    };
    grammar.rules[tree.label].pieces.iter().flat_map(words).collect()
}

fn graph_of(grammar: &Grammar, tree: &Tree<usize>) -> Graph<Symbol> {
    let mut graph = Graph::with_nodes(1);
    graph.set_externals([0]);
    let mut pending = vec![(tree, vec![0].into())];
    while let Some((tree, at)) = pending.pop() {
        let at: semtrans_graph::Nodes = at;
        let holes =
            grammar.productions[tree.label].fragment.attach(&mut graph, &at, |&label| label);
        pending.extend(tree.children.iter().zip(holes));
    }
    graph.canonical()
}

fn derivations<I>(parse: &Parse<I>) -> Vec<Tree<usize>> {
    fn rules<I>(parse: &Parse<I>, derivation: &Derivation) -> Tree<usize> {
        let children = derivation.children.iter().map(|child| rules(parse, child)).collect();
        Tree::new(parse.step(derivation.edge).unwrap().rule, children)
    }
    KBest::new(&parse.forest, |_| 0.0).map(|(_, goal)| rules(parse, &goal.children[0])).collect()
}

/// Calls `check` with each random grammar and its derivations, grouped by what they yield.
fn for_random_grammars<Y: Ord>(
    yields: impl Fn(&Grammar, &Tree<usize>) -> Y,
    check: impl Fn(&Grammar, BTreeMap<Y, BTreeSet<Tree<usize>>>),
) {
    let mut ambiguous = 0;
    for seed in 0..2000 {
        let grammar = random_grammar(&mut Rng::with_seed(seed));
        let mut groups: BTreeMap<Y, BTreeSet<_>> = BTreeMap::new();
        for (tree, _) in enumerate(&grammar, Symbol(0), MAX_SIZE) {
            groups.entry(yields(&grammar, &tree)).or_default().insert(tree);
        }
        ambiguous += groups.values().filter(|trees| trees.len() > 1).count();
        check(&grammar, groups);
    }
    assert!(ambiguous > 100, "only {ambiguous} ambiguous inputs were tried");
}

#[test]
fn the_string_parser_finds_exactly_the_derivations_of_brute_force() {
    for_random_grammars(string_of, |grammar, groups| {
        let parser = StringParser::for_grammar(grammar);
        for code in 2u32..2 << MAX_SIZE {
            let words: Vec<Symbol> = (0..code.ilog2()).map(|bit| Symbol(code >> bit & 1)).collect();
            let chart =
                parser.parse(&Lattice::from_words(words.iter().copied().map(Some)), usize::MAX);
            let goal = (chart.items().iter()).position(|span| {
                (span.category, span.start, span.end) == (Symbol(0), 0, words.len())
            });
            let mut found =
                chart.finish(goal.map(|item| [item])).map_or(vec![], |p| derivations(&p));
            found.sort();
            assert_eq!(found, Vec::from_iter(groups.get(&words).cloned().unwrap_or_default()));
        }
    });
}

#[test]
fn the_graph_parser_finds_exactly_the_derivations_of_brute_force() {
    for_random_grammars(graph_of, |grammar, groups| {
        let parser = GraphParser::new(&grammar.productions);
        for (graph, expected) in groups {
            let input = graph.map_labels(|&label| vec![label].into());
            let chart = parser.parse(&input, GraphLimits::exact(usize::MAX), &mut Unguided);
            let goals = chart.spanning(&input, Symbol(0));
            let parse = chart.finish(goals.into_iter().map(|item| [item])).unwrap();
            assert_eq!(BTreeSet::from_iter(derivations(&parse)), expected);
        }
    });
}

#[test]
fn fingerprints_agree_exactly_where_graphs_are_isomorphic() {
    fn fingerprint(grammar: &Grammar, tree: &Tree<usize>) -> Fingerprint {
        let below: Vec<_> = tree.children.iter().map(|child| fingerprint(grammar, child)).collect();
        let template = Template::new(&grammar.productions[tree.label].fragment, |l| l.0.into());
        template.fill(&Vec::from_iter(&below))
    }
    for_random_grammars(graph_of, |grammar, groups| {
        let digests = |trees: &BTreeSet<Tree<usize>>| -> BTreeSet<u64> {
            trees.iter().map(|tree| fingerprint(grammar, tree).digest()).collect()
        };
        assert!(groups.values().all(|trees| digests(trees).len() == 1));
        assert_eq!(groups.values().flat_map(digests).collect::<BTreeSet<_>>().len(), groups.len());
    });
}

#[test]
fn a_star_of_like_edges_stops_at_the_limit() {
    let mut edge = Graph::with_nodes(2);
    edge.add_edge(Symbol(0), [0, 1]);
    edge.set_externals([0]);
    let mut hub = Graph::with_nodes(1);
    hub.set_externals([0]);
    let productions = [(edge, 0), (hub, 2)].map(|(terminals, children)| Production {
        lhs: Symbol(0),
        children: vec![Symbol(0); children].into(),
        fragment: Fragment { terminals, holes: vec![vec![0].into(); children] },
    });
    let mut star = Graph::with_nodes(201);
    for leaf in 1..=200 {
        star.add_edge(vec![Symbol(0)], [0, leaf]);
    }
    let chart =
        GraphParser::new(&productions).parse(&star, GraphLimits::exact(50_000), &mut Unguided);
    assert!(chart.exhausted && chart.items().len() <= 50_000);
}
