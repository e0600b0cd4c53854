//! Our own approximation: the spanning tree that is easiest to parse.
//!
//! Any spanning tree keeps as many edges as the depth-first one. This one drops those that the
//! others imply, so that a construction gets the same tree wherever it stands.

use rustc_hash::FxHashMap;
use semtrans_formats::bank::sdp::{Edge, Sentence};

use super::Tree;
use super::labels::flip;
use crate::arborescence::{Arc, best_arborescence};

// Costs, in tokens of distance.
const IMPLIED: f32 = 500.0;
const FLIP: f32 = 2000.0;
const FRAGMENT: f32 = 1e6;

pub fn spanning(graph: &Sentence) -> Tree {
    let mut arcs = Vec::new();
    for (edge, is_implied) in graph.edges.iter().zip(implied(graph)) {
        let (source, target) = (edge.source + 1, edge.target + 1);
        let cost = source.abs_diff(target) as f32 + if is_implied { IMPLIED } else { 0.0 };
        arcs.push(Arc { head: source, dependent: target, score: -cost });
        arcs.push(Arc { head: target, dependent: source, score: -cost - FLIP });
    }
    // A further top hangs on the root only if that loses no edge.
    let first_top = graph.tops().next();
    for (at, token) in graph.tokens.iter().enumerate() {
        let cost = if token.top { FRAGMENT / 2.0 } else { FRAGMENT };
        let score = if Some(at) == first_top { 0.0 } else { -cost };
        arcs.push(Arc { head: 0, dependent: at + 1, score });
    }
    let edges = best_arborescence(graph.tokens.len() + 1, &arcs).into_iter().filter_map(|index| {
        let edge = graph.edges.get(index / 2)?;
        Some(if index % 2 == 0 { edge.clone() } else { flip(edge) })
    });
    Tree::complete(graph, edges)
}

/// For each edge, whether it is the redundant side of a triangle `x → y`, `x → z`, `y → z`.
///
/// If `x` gives `y` and `z` the same role, they are conjuncts and `x → z` is a copy. Otherwise `y`
/// shares an argument of `x`, as in control, and `y → z` is the copy.
fn implied(graph: &Sentence) -> Vec<bool> {
    let mut leaving = vec![Vec::new(); graph.tokens.len()];
    let mut between = FxHashMap::default();
    for (index, edge) in graph.edges.iter().enumerate() {
        leaving[edge.source].push(index);
        between.insert((edge.source, edge.target), index);
    }
    let mut implied = vec![false; graph.edges.len()];
    for xy in &graph.edges {
        for &xz in &leaving[xy.source] {
            if let Some(&yz) = between.get(&(xy.target, graph.edges[xz].target)) {
                implied[if role(xy) == role(&graph.edges[xz]) { xz } else { yz }] = true;
            }
        }
    }
    implied
}

/// The label without its subtype.
fn role(edge: &Edge) -> &str {
    edge.label.split_once(':').map_or(&edge.label, |(role, _)| role)
}
