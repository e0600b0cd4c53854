//! Hashed features of sentences and graphs. Saved weights depend on these hashes.

use std::cmp::Reverse;

use semtrans_graph::{Graph, Symbol};

/// Stands before the first word of a sentence and after its last.
pub const BOUNDARY: Symbol = Symbol(u32::MAX);

#[inline]
pub fn mix(hash: u64, value: u32) -> u64 {
    let product = (hash ^ u64::from(value)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

/// A feature of some kind, on some symbols or small numbers.
#[inline]
pub fn feature<const N: usize>(kind: u32, values: [u32; N]) -> u64 {
    values.into_iter().fold(mix(0x243f_6a88_85a3_08d3, kind), mix)
}

pub fn text_hash(text: &str) -> u64 {
    text.bytes().fold(0x1319_8a2e_0370_7344, |hash, byte| mix(hash, byte.into()))
}

/// The sentence's n-grams up to three words, its boundaries included.
pub fn of_sentence(words: &[Symbol]) -> Vec<u64> {
    ngrams(words, 3)
}

/// What a network is told of a sentence: its words and their pairs, each once.
pub fn cues(words: &[Symbol]) -> Vec<u64> {
    let mut cues = ngrams(words, 2);
    cues.sort_unstable();
    cues.dedup();
    cues
}

fn ngrams(words: &[Symbol], longest: usize) -> Vec<u64> {
    let padded = [&[BOUNDARY], words, &[BOUNDARY]].concat();
    let mut grams = Vec::with_capacity(longest * padded.len());
    (1..=longest).for_each(|order| grams.extend(padded.windows(order).map(of_words)));
    grams
}

pub fn of_words(words: &[Symbol]) -> u64 {
    words.iter().fold(feature(0, []), |hash, word| mix(hash, word.0))
}

/// Each edge with those that hang from it: the position of the shared node, and the lower edge.
pub fn links(graph: &Graph<Symbol>) -> Vec<smallvec::SmallVec<[(u32, usize); 2]>> {
    let edges = graph.edges();
    let below = |targets: &[u32]| {
        let hanging = |(position, &node): (u32, &u32)| {
            (0..edges.len()).filter(move |&e| edges[e].source() == node).map(move |e| (position, e))
        };
        (1..).zip(targets).flat_map(hanging).collect()
    };
    edges.iter().map(|edge| below(edge.targets())).collect()
}

/// The graph's labels, its paths of two and three edges, the pairs that leave one node, and last
/// the graph as a whole.
pub fn of_graph(graph: &Graph<Symbol>) -> Vec<u64> {
    let (edges, links) = (graph.edges(), links(graph));
    let label = |edge: usize| edges[edge].label.0;
    let mut features = Vec::with_capacity(edges.len() * 3 + 1);
    for edge in 0..edges.len() {
        features.push(feature(1, [label(edge)]));
        for &(position, child) in &links[edge] {
            let pair = feature(2, [label(edge), position, label(child)]);
            features.push(pair);
            features.extend(links[child].iter().map(|&(at, next)| mix(mix(pair, at), label(next))));
        }
        for other in (0..edge).filter(|&other| edges[other].source() == edges[edge].source()) {
            features
                .push(feature(3, [label(edge).min(label(other)), label(edge).max(label(other))]));
        }
    }
    features.push(features.iter().fold(0, |sum, &part| sum.wrapping_add(mix(part, 0))));
    features
}

/// The graph's labels, depth first from its top. Edges that leave one node go by label, so that the
/// order in which the graph was built does not show.
pub fn spelled_out(graph: &Graph<Symbol>) -> Vec<Symbol> {
    let (edges, mut links) = (graph.edges(), links(graph));
    let mut waiting: Vec<usize> = (0..edges.len()).collect();
    waiting.sort_by_key(|&e| Reverse((Some(edges[e].source()) != graph.top(), edges[e].label)));
    let mut is_said = vec![false; edges.len()];
    let mut labels = Vec::with_capacity(edges.len());
    while let Some(edge) = waiting.pop() {
        if !std::mem::replace(&mut is_said[edge], true) {
            labels.push(edges[edge].label);
            links[edge].sort_by_key(|&(position, below)| Reverse((position, edges[below].label)));
            waiting.extend(links[edge].iter().map(|&(_, below)| below));
        }
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_graph_is_spelled_out_the_same_however_it_was_built() {
        // Two edges leave node 1, node 3 is reached twice, and nothing leads to node 4.
        let mut edges: [(u32, &[u32]); 6] =
            [(7, &[0, 1, 2]), (4, &[1, 3]), (5, &[1]), (1, &[2, 3]), (9, &[3]), (0, &[4, 0])];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            random.shuffle(&mut edges);
            let mut graph = Graph::with_nodes(5);
            graph.set_externals([0]);
            for (label, nodes) in edges {
                graph.add_edge(Symbol(label), nodes.iter().copied());
            }
            assert_eq!(spelled_out(&graph), [7, 4, 9, 5, 1, 0].map(Symbol));
        }
    }
}
