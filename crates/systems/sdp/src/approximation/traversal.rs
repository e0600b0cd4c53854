//! The three baselines of section 3.2.

use rustc_hash::FxHashMap;
use semtrans_formats::bank::sdp::{Edge, Sentence};

use super::Tree;
use super::labels::flip;
use crate::cycles::neighbours;

/// Keeps for each token the edge from the nearest source, the left one in a tie, unless that would
/// close a cycle.
pub fn official(graph: &Sentence, mut edges: Vec<Edge>) -> Tree {
    edges.sort_by_key(|edge| (edge.source.abs_diff(edge.target), edge.source));
    let mut heads = vec![None; graph.tokens.len()];
    edges.retain(|edge| {
        let mut ancestors = std::iter::successors(Some(edge.source), |&node| heads[node]);
        let fits = heads[edge.target].is_none() && ancestors.all(|node| node != edge.target);
        if fits {
            heads[edge.target] = Some(edge.source);
        }
        fits
    });
    Tree::complete(graph, edges)
}

/// A source that no edge enters can take one head, so of its edges into re-entrant tokens the
/// shortest is flipped. A token keeps at least one edge, and a top stays a root.
pub fn local(graph: &Sentence) -> Tree {
    let mut indegrees = vec![0; graph.tokens.len()];
    graph.edges.iter().for_each(|edge| indegrees[edge.target] += 1);
    let mut edges = graph.edges.clone();
    edges.sort_by_key(|edge| (edge.source.abs_diff(edge.target), edge.source));
    for edge in &mut edges {
        if indegrees[edge.source] == 0
            && indegrees[edge.target] > 1
            && !graph.tokens[edge.source].top
        {
            indegrees[edge.source] += 1;
            indegrees[edge.target] -= 1;
            *edge = flip(edge);
        }
    }
    official(graph, edges)
}

/// Visits neighbours from left to right. A part without a top starts at its first root.
pub fn depth_first(graph: &Sentence) -> Tree {
    let neighbours = neighbours(graph);
    let between: FxHashMap<_, _> =
        graph.edges.iter().map(|edge| ((edge.source, edge.target), edge)).collect();
    let mut entered = vec![false; neighbours.len()];
    graph.edges.iter().for_each(|edge| entered[edge.target] = true);
    let roots = (0..entered.len()).filter(|&node| !entered[node]);

    let mut visited = vec![false; neighbours.len()];
    let mut edges = Vec::new();
    for start in graph.tops().chain(roots).chain(0..neighbours.len()) {
        let mut pending = vec![(None, start)];
        while let Some((from, node)) = pending.pop() {
            if std::mem::replace(&mut visited[node], true) {
                continue;
            }
            edges.extend(from.map(|from| match between.get(&(from, node)) {
                Some(&edge) => edge.clone(),
                None => flip(between[&(node, from)]),
            }));
            pending.extend(neighbours[node].iter().rev().map(|&next| (Some(node), next)));
        }
    }
    Tree::complete(graph, edges)
}
