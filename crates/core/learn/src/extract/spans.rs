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
            let Some(core) = connected(graph, own).filter(|core| core & outside == 0) else {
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
pub(super) fn connected(graph: &Subgraphs, mut edges: EdgeSet) -> Option<EdgeSet> {
    let depth = |edge: usize| graph.layout.depth[graph.layout.met_at[edge] as usize];
    loop {
        // The highest edge of each connected part; the lowest of those must grow upwards.
        let (mut rest, mut tops) = (edges, Vec::new());
        while rest != 0 {
            let part = closure(graph, rest & rest.wrapping_neg(), edges);
            tops.extend(members(part).min_by_key(|&edge| depth(edge)));
            rest &= !part;
        }
        if tops.len() < 2 {
            return Some(edges);
        }
        edges |= 1 << graph.layout.parent(tops.into_iter().max_by_key(|&edge| depth(edge))?)?;
    }
}

/// All that can be reached from `edges` through `allowed`.
fn closure(graph: &Subgraphs, mut edges: EdgeSet, allowed: EdgeSet) -> EdgeSet {
    loop {
        let grown = edges | graph.around(edges) & allowed;
        if grown == edges {
            return edges;
        }
        edges = grown;
    }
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
