//! The notations that promise to hold any graph, tried on random and extreme ones.

use semtrans_formats::{WriteError, bolinas, gqn, penman};
use semtrans_graph::{Graph, Node};
use semtrans_text::SyntaxError;

#[rustfmt::skip]
const LABELS: [&str; 46] = [
    "a", "x", "x2", "g", "ARG0", "ARG0-of", "loc-of-of", "-of", "consist", "consist-of", "instance",
    "root", "root", "", " ", "a b", "a:b", "ARG1/NEQ", "(", ")", "\"", "\\", "a\nb", "\u{85}", "#a",
    "~e.1", "%", "%41", "%graph", "%hyperedge", "%part", "%topless", "“", "“a”", "河", "a.b*",
    ":polarity -", ":name \"a ~e.1 \\\" (\"", ":mod x", ":quant-of 5", ":instance x", ":odd a b",
    ":stateid \"new york\"", ":cityid_city \"a_b\"", ":cityid_state \"tx\"", ":a:b \"%20\"",
];

fn random_graph(random: &mut fastrand::Rng, most_externals: usize) -> Graph {
    let mut nodes: Vec<Node> = (0..random.u32(1..6)).collect();
    let mut graph = Graph::with_nodes(nodes.len());
    for _ in 0..random.usize(0..9) {
        let arity = [1, 1, 2, 2, 2, 2, 3][random.usize(..7)];
        let label = LABELS[random.usize(..LABELS.len())];
        graph.add_edge(label, (0..arity).map(|_| nodes[random.usize(..nodes.len())]));
    }
    random.shuffle(&mut nodes);
    nodes.truncate([0, 1, 1, 1, most_externals][random.usize(..5)]);
    graph.set_externals(nodes);
    graph
}

type Write = fn(&Graph) -> Result<String, WriteError>;
type Parse = fn(&str) -> Result<Graph, SyntaxError>;

const NOTATIONS: [(Write, Parse, usize); 3] = [
    (penman::write, penman::parse, 3),
    (bolinas::write, bolinas::parse, 3),
    (gqn::write, gqn::parse, 1),
];

#[test]
fn random_graphs_with_odd_labels_come_back_from_one_line() {
    for (write, parse, most_externals) in NOTATIONS {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let graph = random_graph(&mut random, most_externals);
            let text = write(&graph).unwrap();
            assert!(!text.contains(['\n', '\u{85}']), "{text}");
            let back = parse(&text).unwrap_or_else(|error| panic!("{error} in {text}"));
            assert!(back.is_isomorphic(&graph), "{text}\n{graph:?}\n{back:?}");
        }
    }
}

#[test]
fn a_chain_far_deeper_than_the_nesting_limit_comes_back() {
    for backwards in [false, true] {
        let mut chain = Graph::with_nodes(3001);
        chain.set_externals([0]);
        for node in 0..3000 {
            let ends = if backwards { [node + 1, node] } else { [node, node + 1] };
            chain.add_edge(format!("r{node}"), ends);
        }
        for (write, parse, _) in NOTATIONS {
            assert!(parse(&write(&chain).unwrap()).unwrap().is_isomorphic(&chain));
        }
    }
}

#[test]
fn the_empty_graph_comes_back() {
    for (write, parse, _) in NOTATIONS {
        assert_eq!(parse(&write(&Graph::default()).unwrap()).unwrap(), Graph::default());
    }
}
