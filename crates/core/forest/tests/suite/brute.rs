//! Random forests, and their derivations listed one by one.

use fastrand::Rng;
use semtrans_forest::{Derivation, Edge, Forest, ForestBuilder, NodeId};

/// Edges are tagged 0, 1, 2 and so on. A cyclic forest has at most one tail an edge.
pub fn forests(cyclic: bool) -> impl Iterator<Item = Forest> {
    let drawn = (0..).filter_map(move |seed| random_forest(&mut Rng::with_seed(seed), cyclic));
    drawn.filter(move |forest| forest.is_cyclic() == cyclic).take(200)
}

fn random_forest(rng: &mut Rng, cyclic: bool) -> Option<Forest> {
    let mut builder = ForestBuilder::default();
    let count = rng.usize(1..=4);
    for head in 0..count {
        builder.add_node(0);
        let (below, most) = if cyclic { (count, 1) } else { (head, 2) };
        for _ in 0..rng.usize(1..=3) {
            let arity = if below == 0 { 0 } else { rng.usize(0..=most) };
            let tails: Vec<NodeId> = (0..arity).map(|_| rng.usize(..below)).collect();
            builder.add_edge(head, tails, builder.edge_count() as u32);
        }
    }
    builder.finish(count - 1).filter(|forest| cyclic || derivations(forest, 9).len() < 500)
}

/// Between -2.5 and -1.5, so that three edges weigh less than 1 together.
pub fn tag_score(tag: u32) -> f64 {
    -1.5 - (f64::from(tag + 1).powi(2) * std::f64::consts::E).fract()
}

pub fn score(edge: &Edge) -> f64 {
    tag_score(edge.tag)
}

pub fn total_score(derivation: &Derivation) -> f64 {
    derivation.steps().map(|step| tag_score(step.edge)).sum()
}

/// The derivations of at most `depth` levels, best first.
pub fn derivations(forest: &Forest, depth: usize) -> Vec<Derivation> {
    let mut all = below(forest, forest.root(), depth);
    all.sort_by(|a, b| total_score(b).total_cmp(&total_score(a)));
    all
}

fn below(forest: &Forest, node: NodeId, depth: usize) -> Vec<Derivation> {
    let edges = forest.incoming(node).iter().filter(|_| depth > 0);
    let through = |edge: &Edge| {
        let top = Derivation { edge: edge.tag, node: forest.node_tag(node), children: Vec::new() };
        edge.tails().fold(vec![top], |partials, tail| {
            let children = below(forest, tail, depth - 1);
            let pairs = partials.iter().flat_map(|p| children.iter().map(move |child| (p, child)));
            let extended = pairs.map(|(partial, child)| {
                let mut longer = partial.clone();
                longer.children.push(child.clone());
                longer
            });
            extended.collect()
        })
    };
    edges.flat_map(through).collect()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

#[track_caller]
pub fn assert_all_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    found.iter().zip(expected).for_each(|(&found, &expected)| assert_close(found, expected));
}

/// One node with an edge of each arity, tagged with that arity.
pub fn loops(arities: &[usize]) -> Forest {
    let mut builder = ForestBuilder::default();
    let node = builder.add_node(0);
    arities.iter().for_each(|&arity| builder.add_edge(node, vec![node; arity], arity as u32));
    builder.finish(node).unwrap()
}
