use fastrand::Rng;
use semtrans_graph::{Graph, Node};
use semtrans_metrics::smatch::{Stats, TooLarge};

/// With loops, repeated edges, hyperedges and up to two external nodes.
fn random_graph(random: &mut Rng, nodes: u32, edges: usize, labels: u8) -> Graph {
    let mut graph = Graph::with_nodes(nodes as usize);
    for _ in 0..edges {
        let (label, arity) = (random.u8(..labels), [1, 2, 2, 2, 2, 3][random.usize(..6)]);
        graph.add_edge(label.to_string(), (0..arity).map(|_| random.u32(..nodes)));
    }
    graph.set_externals((0..random.usize(..3)).map(|_| random.u32(..nodes)));
    graph
}

fn shuffled(random: &mut Rng, graph: &Graph) -> Graph {
    let mut numbering: Vec<Node> = graph.nodes().collect();
    random.shuffle(&mut numbering);
    graph.renumbered(&numbering)
}

fn overlap(test: &Graph, gold: &Graph, mapping: &[Node]) -> usize {
    let mut unused: Vec<_> = gold.edges().iter().collect();
    for edge in test.edges() {
        let image = || edge.nodes.iter().map(|&node| &mapping[node as usize]);
        if let Some(at) = unused.iter().position(|e| e.label == edge.label && image().eq(&e.nodes))
        {
            unused.swap_remove(at);
        }
    }
    let externals = test.externals().iter().zip(gold.externals());
    gold.edges().len() - unused.len()
        + externals.filter(|&(&a, &b)| mapping[a as usize] == b).count()
}

fn brute_force(test: &Graph, gold: &Graph, mapping: &mut Vec<Node>) -> usize {
    if mapping.len() == test.node_count() {
        return overlap(test, gold, mapping);
    }
    let mut best = 0;
    for node in 0..test.node_count().max(gold.node_count()) as Node {
        if !mapping.contains(&node) {
            mapping.push(node);
            best = best.max(brute_force(test, gold, mapping));
            mapping.pop();
        }
    }
    best
}

#[test]
fn the_search_finds_what_brute_force_finds() {
    let mut random = Rng::with_seed(1);
    for _ in 0..2000 {
        let labels = random.u8(1..4);
        let [test, gold] = [(); 2].map(|()| {
            let (nodes, edges) = (random.u32(1..8), random.usize(..20));
            random_graph(&mut random, nodes, edges, labels)
        });
        let (stats, best) =
            (Stats::new(&test, &gold).unwrap(), brute_force(&test, &gold, &mut vec![]));
        assert_eq!((stats.matched, stats.unproven_pairs), (best, 0), "{test:?}\n{gold:?}");
        assert_eq!(Stats::new(&gold, &test).unwrap().matched, best);
    }
}

fn rings(sizes: &[u32]) -> Graph {
    let mut graph = Graph::default();
    for &size in sizes {
        let ring: Vec<_> = (0..size).map(|_| graph.add_node()).collect();
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            graph.add_edge("next", [from, to]);
        }
    }
    graph
}

fn star(rays: u32) -> Graph {
    let mut graph = Graph::with_nodes(rays as usize + 1);
    for ray in 1..=rays {
        graph.add_edge("op", [0, ray]);
    }
    graph
}

#[test]
fn isomorphic_graphs_score_one_however_symmetric() {
    let mut random = Rng::with_seed(2);
    let dense = random_graph(&mut random, 60, 150, 1);
    for graph in [Graph::default(), star(200), star(1500), rings(&[5, 7, 7, 12, 30]), dense] {
        let stats = Stats::new(&shuffled(&mut random, &graph), &graph).unwrap();
        assert_eq!((stats.f1(), stats.exact(), stats.unproven_pairs), (1.0, 1.0, 0));
    }
}

#[test]
fn graphs_that_look_alike_from_every_node_are_told_apart() {
    let stats = Stats::new(&rings(&[6]), &rings(&[3, 3])).unwrap();
    assert_eq!((stats.matched, stats.exact(), stats.unproven_pairs), (4, 0.0, 0));
    assert_eq!(Stats::new(&star(200), &star(199)).unwrap().matched, 199);
}

#[test]
fn a_large_graph_with_a_few_errors_gets_at_least_its_due() {
    let mut random = Rng::with_seed(3);
    let gold = random_graph(&mut random, 300, 900, 30);
    let mut test = random_graph(&mut random, 300, 100, 30);
    for edge in &gold.edges()[100..] {
        test.add_edge(edge.label.clone(), edge.nodes.clone());
    }
    assert!(Stats::new(&shuffled(&mut random, &test), &gold).unwrap().matched >= 800);
}

#[test]
fn work_and_memory_are_bounded() {
    let mut random = Rng::with_seed(4);
    let [test, gold] = [(); 2].map(|()| random_graph(&mut random, 60, 200, 1));
    let stats = Stats::new(&test, &gold).unwrap();
    assert!(stats.unproven_pairs == 1 && stats.matched > 50, "{stats:?}");
    assert_eq!(Stats::new(&star(3000), &star(3001)), Err(TooLarge));
}
