//! Every phrase that agrees with an alignment.

use super::phrase::{EdgeSet, Phrase, Subgraphs, members};
use crate::Alignment;

/// How many ways of adding unaligned edges are tried for one span.
const MAX_VARIANTS: usize = 12;

pub(super) fn edges_of(links: &[Option<u32>]) -> EdgeSet {
    links.iter().flatten().fold(0, |set, &edge| set | 1 << edge)
}

/// Spans start and end at aligned words, so unaligned words go to the rule above.
pub(super) fn phrases(graph: &Subgraphs, links: &Alignment, max_rank: usize) -> Vec<Phrase> {
    // What no word expresses in the frame belongs to the sentence as a whole, never to a part.
    let frame = connected(graph, graph.frame).unwrap_or(graph.frame);
    let unaligned = graph.all() & !edges_of(links) & !frame;
    let aligned: Vec<usize> = (0..links.len()).filter(|&word| links[word].is_some()).collect();
    let mut phrases = Vec::new();
    for (index, &first) in aligned.iter().enumerate() {
        for &last in &aligned[index..] {
            let own = edges_of(&links[first..=last]);
            let outside = edges_of(&links[..first]) | edges_of(&links[last + 1..]);
            let Some(core) = connected_without(graph, own, outside) else {
                continue;
            };
            let variants = with_unaligned(graph, core, unaligned).into_iter();
            phrases.extend(
                variants.filter_map(|edges| graph.phrase(first..last + 1, edges, max_rank)),
            );
        }
    }
    phrases
}

/// `edges`, and the edges of the spanning tree that join them up.
pub(super) fn connected(graph: &Subgraphs, edges: EdgeSet) -> Option<EdgeSet> {
    connected_without(graph, edges, 0)
}

/// A connected set of edges.
struct Part {
    edges: EdgeSet,
    /// Its highest edge.
    top: usize,
}

/// The same, unless that takes one of the edges `forbidden`.
fn connected_without(graph: &Subgraphs, mut edges: EdgeSet, forbidden: EdgeSet) -> Option<EdgeSet> {
    let depth = |edge: usize| graph.layout.depth[graph.layout.met_at[edge] as usize];
    let highest = |&edge: &usize| (depth(edge), edge);
    if edges & forbidden != 0 {
        return None;
    }
    let (mut rest, mut parts) = (edges, Vec::new());
    while rest != 0 {
        let part = closure(graph, rest & rest.wrapping_neg(), edges);
        parts.push(Part { edges: part, top: members(part).min_by_key(highest)? });
        rest &= !part;
    }
    // The lowest part must grow upwards, and takes in those that it meets.
    while parts.len() > 1 {
        let lowest = parts.iter().max_by_key(|p| (depth(p.top), p.edges.trailing_zeros()))?;
        let added = graph.layout.parent(lowest.top).filter(|edge| forbidden >> edge & 1 == 0)?;
        let (mut joined, around) =
            (Part { edges: 1 << added, top: added }, graph.around(1 << added));
        for met in parts.extract_if(.., |part| part.edges & around != 0) {
            joined.edges |= met.edges;
            joined.top = std::cmp::min_by_key(joined.top, met.top, highest);
        }
        edges |= joined.edges;
        parts.push(joined);
    }
    Some(edges)
}

/// All that can be reached from `edges` through `allowed`.
fn closure(graph: &Subgraphs, mut edges: EdgeSet, allowed: EdgeSet) -> EdgeSet {
    let mut newest = edges;
    while newest != 0 {
        newest = graph.around(newest) & allowed & !edges;
        edges |= newest;
    }
    edges
}

/// The core, the core with all unaligned edges below it, and the smallest other extensions.
fn with_unaligned(graph: &Subgraphs, core: EdgeSet, unaligned: EdgeSet) -> Vec<EdgeSet> {
    let mut variants = vec![core];
    let root = graph.externals(core)[0] as usize;
    let below = closure(graph, core, unaligned & !graph.incident[root]);
    variants.extend((below != core).then_some(below));
    let mut next = 0;
    while let Some(&edges) = variants.get(next) {
        for edge in members(graph.around(edges) & unaligned & !edges) {
            if variants.len() < MAX_VARIANTS && !variants.contains(&(edges | 1 << edge)) {
                variants.push(edges | 1 << edge);
            }
        }
        next += 1;
    }
    variants
}
