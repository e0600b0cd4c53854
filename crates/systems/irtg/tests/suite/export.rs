use semtrans_chart::{GraphLimits, GraphParser, Unguided};
use semtrans_formats::bolinas;
use semtrans_grammar::{Fragment, Grammar, GrammarBuilder, Piece, Production};
use semtrans_graph::{Graph, Symbol};
use semtrans_irtg::{ExportError, export};

use crate::support::*;

const AWKWARD: [&str; 6] = [":name \"new york\"", "a#b;c|d", "$5", "(x)", "->", "100%24"];

/// Adds a rule whose words `0`, `1` and so on stand for its children.
fn add(
    builder: &mut GrammarBuilder,
    lhs: &str,
    graph: &Graph,
    holes: &[(&str, &[u32])],
    words: &[&str],
) {
    let terminals = graph.map_labels(|label| builder.labels.intern(label));
    let production = Production {
        lhs: builder.nonterminals.intern(lhs),
        children: holes.iter().map(|(name, _)| builder.nonterminals.intern(name)).collect(),
        fragment: Fragment {
            terminals,
            holes: holes.iter().map(|&(_, nodes)| nodes.into()).collect(),
        },
    };
    let piece = |word: &&str| {
        word.parse().map_or_else(|_| Piece::Word(builder.words.intern(word)), Piece::Child)
    };
    let pieces: Vec<Piece> = words.iter().map(piece).collect();
    builder.add(&production, &pieces);
}

fn graph(nodes: usize, edges: &[(&str, &[u32])], externals: &[u32]) -> Graph {
    let mut graph = Graph::with_nodes(nodes);
    edges.iter().for_each(|&(label, nodes)| _ = graph.add_edge(label, nodes.iter().copied()));
    graph.set_externals(externals.iter().copied());
    graph
}

/// Has an edge that points at the top, a rule without nodes, and every reserved character.
fn learned() -> (Grammar, Symbol) {
    let mut builder = GrammarBuilder::default();
    for label in AWKWARD {
        add(&mut builder, "N $#", &graph(1, &[(label, &[0])], &[0]), &[], &[label]);
    }
    add(&mut builder, "void", &Graph::default(), &[], &["um"]);
    add(&mut builder, "void", &Graph::default(), &[], &[]);
    add(&mut builder, "wrapped", &Graph::default(), &[("void", &[])], &["0"]);
    add(
        &mut builder,
        "link",
        &graph(2, &[("of", &[1, 0])], &[0, 1]),
        &[("wrapped", &[])],
        &["0", "of"],
    );
    let holes: [(&str, &[u32]); 3] = [("N $#", &[0]), ("link", &[0, 1]), ("N $#", &[1])];
    add(&mut builder, "S", &graph(2, &[], &[0]), &holes, &["2", "1", "0"]);
    let start = builder.nonterminals.intern("S");
    (builder.finish(), start)
}

#[test]
fn an_exported_grammar_loads_and_gives_the_same_derivations() {
    let (learned, start) = learned();
    let weights: Vec<f64> = (1..=learned.rules.len()).map(|rule| 1.0 / rule as f64).collect();
    let mut file = Vec::new();
    export(&learned, start, &weights, &mut file).unwrap();
    let loaded = load("g.shrg", &String::from_utf8(file).unwrap());
    assert_eq!(parse(&loaded, &[]).unwrap().total().to_string(), "72");

    let parser = GraphParser::new(&learned.productions);
    for (at, pair) in AWKWARD.windows(2).enumerate() {
        let meaning = graph(2, &[(pair[0], &[0]), ("of", &[1, 0]), (pair[1], &[1])], &[0]);
        let input = meaning.map_labels(|label| learned.labels.get(label).into_iter().collect());
        let chart = parser.parse(&input, GraphLimits::exact(100_000), &mut Unguided);
        let goals = chart.spanning(&input, start).into_iter().map(|goal| [goal]);
        let original = chart.finish(goals).unwrap();
        let rules = learned.rules_by_production();
        let wordings = original.forest.retag(|edge| {
            original.step(edge.tag).map_or([0][..].into(), |s| rules[s.rule].clone())
        });

        let derivations = parse(&loaded, &[("1", &bolinas::write(&meaning).unwrap())]).unwrap();
        assert_eq!(
            derivations.total().to_string(),
            wordings.unwrap().exact_count().unwrap().to_string()
        );
        let best = derivations.best().next().unwrap().unwrap();
        assert_eq!(best.value(1).unwrap(), format!("{} um of {}", pair[1], pair[0]));
        assert!(bolinas::parse(&best.value(0).unwrap()).unwrap().is_isomorphic(&meaning));
        let expected: f64 = [at, at + 1, 6, 8, 9, 10].map(|rule| weights[rule]).iter().product();
        assert!((best.weight() / expected - 1.0).abs() < 1e-12);
    }
    assert_eq!(count(&loaded, "2", "$5 of a#b;c|d"), "1");
}

#[test]
fn weights_that_bolinas_cannot_hold_are_refused() {
    let (learned, start) = learned();
    let failure = export(&learned, start, &vec![0.0; learned.rules.len()], &mut Vec::new());
    assert!(matches!(failure, Err(ExportError::Weight(_))));
}
