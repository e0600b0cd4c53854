use semtrans_formats::bank::conllu;
use semtrans_formats::bank::sdp::{Edge, Sentence, Token};

use super::*;

const TRAVERSALS: [Traversal; 4] =
    [Traversal::Official, Traversal::Local, Traversal::Dfs, Traversal::Spanning];

/// With cycles, loops, any number of tops, and labels that look like marks.
pub fn random_graph(random: &mut fastrand::Rng) -> Sentence {
    const LABELS: [&str; 8] = ["A", "B", "A", "dummy", "flipped^A", "%5E", "triangle", "root"];
    let (size, sparseness) = (random.usize(1..10), random.usize(3..10));
    let token = |_| Token { top: random.usize(..5) == 0, ..Token::new("w", "w", "X") };
    let mut graph = Sentence { tokens: (0..size).map(token).collect(), ..Sentence::default() };
    for pair in 0..size * size {
        if random.usize(..sparseness) == 0 {
            let label = LABELS[random.usize(..LABELS.len())].into();
            graph.edges.push(Edge { source: pair % size, target: pair / size, label });
        }
    }
    graph
}

fn graph(words: &str, top: usize, edges: &[(usize, usize, &str)]) -> Sentence {
    let mut tokens: Vec<Token> = words.split(' ').map(|word| Token::new(word, word, "X")).collect();
    tokens[top].top = true;
    edges.iter().for_each(|&(source, ..)| tokens[source].pred = true);
    let edge =
        |&(source, target, label): &(_, _, &str)| Edge { source, target, label: label.into() };
    let mut edges: Vec<Edge> = edges.iter().map(edge).collect();
    edges.sort_by_key(|edge| (edge.target, edge.source));
    Sentence { tokens, edges, ..Sentence::default() }
}

fn control(verb: &str) -> Sentence {
    let edges = [(0, 1, "BV"), (2, 1, "ARG1"), (2, 4, "ARG2"), (4, 1, "ARG1")];
    graph(&format!("the cat try to {verb}"), 2, &edges)
}

fn fit(traversal: Traversal, trim: Trim, graph: &Sentence) -> Approximation {
    Approximation::fit(Scheme { traversal, trim }, &[graph.clone(), graph.clone()])
}

#[test]
fn every_scheme_gives_a_tree_and_radical_ones_invent_no_edge() {
    let mut random = fastrand::Rng::with_seed(4);
    let exact = [Trim::None, Trim::Triangles(Mode::Radical), Trim::Squares(Mode::Radical)];
    let guessing = [Trim::Triangles(Mode::Conservative), Trim::Squares(Mode::Conservative)];
    for _ in 0..1500 {
        let graph = random_graph(&mut random);
        let size = graph.tokens.len();
        for (traversal, trim) in TRAVERSALS.into_iter().flat_map(|traversal| {
            exact.into_iter().chain(guessing).map(move |trim| (traversal, trim))
        }) {
            let approximation = fit(traversal, trim, &graph);
            let tree = approximation.to_tree(&graph);
            let climb = |node: usize, _| if node == 0 { 0 } else { tree.heads[node - 1] };
            assert!((1..=size).all(|node| (0..size).fold(node, climb) == 0), "{tree:?}");
            let table = conllu::parse(&conllu::write(&tree.to_conllu(&graph)).unwrap()).unwrap();
            assert_eq!(Tree::from_conllu(&table).unwrap(), tree);
            let back = approximation.to_graph(&graph, &tree);
            assert!(back.tops().eq(graph.tops()));
            let is_sound = back.edges.iter().all(|edge| graph.edges.contains(edge));
            assert!(is_sound || guessing.contains(&trim), "{traversal:?} {trim:?} {graph:?}");
            if trim == Trim::None && matches!(traversal, Traversal::Dfs | Traversal::Spanning) {
                assert_eq!(back.edges.len(), size - crate::cycles::count_components(&graph));
            }
        }
    }
}

#[test]
fn the_baselines_delete_and_flip_as_described() {
    let graph = control("swim");
    let tree = |traversal| fit(traversal, Trim::None, &graph).to_tree(&graph);
    assert_eq!(tree(Traversal::Official).heads, [0, 1, 0, 5, 3]);
    assert_eq!(tree(Traversal::Official).labels, ["root", "BV", "root", "dummy", "ARG2"]);
    assert_eq!(tree(Traversal::Local).labels, ["flipped^BV", "ARG1", "root", "dummy", "ARG2"]);
    assert_eq!(tree(Traversal::Dfs).labels[4], "flipped^ARG1");
    assert_eq!(tree(Traversal::Spanning), tree(Traversal::Local));
}

#[test]
fn trimmed_cycles_come_back() {
    let edges = [(3, 0, "RSTR"), (3, 2, "RSTR"), (1, 0, "CONJ"), (1, 2, "CONJ")];
    let coordination = graph("red and blue boats", 3, &edges);
    for mode in [Mode::Radical, Mode::Conservative] {
        let cases =
            [(Trim::Triangles(mode), &control("swim")), (Trim::Squares(mode), &coordination)];
        for (trim, graph) in cases {
            let approximation = fit(Traversal::Dfs, trim, graph);
            let tree = approximation.to_tree(graph);
            assert_eq!(&approximation.to_graph(graph, &tree), graph);
            let is_overloaded = tree.labels.iter().any(|label| label.matches('^').count() > 1);
            assert_eq!(is_overloaded, mode == Mode::Radical);
        }
    }
}

#[test]
fn the_restorer_generalises_where_patterns_of_lemmas_cannot() {
    let unseen = control("fly");
    let comes_back = |trim| {
        let approximation = fit(Traversal::Spanning, trim, &control("swim"));
        approximation.to_graph(&unseen, &approximation.to_tree(&unseen)) == unseen
    };
    assert!(comes_back(Trim::Learned));
    assert!(!comes_back(Trim::Triangles(Mode::Conservative)));
}
