//! CANSEM (Jones et al. 2012, section 3.2): one derivation for each graph, whatever its sentence.
//!
//! The canonical grammar ignores labels and has two templates. Where a subgraph falls into
//! branches at its external nodes, it *splits* off one branch. Otherwise it *peels* off one edge at
//! an external node. Its width is the most external nodes that a part may have.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::phrase::{EdgeSet, Phrase, Subgraphs, members};
use crate::progress::checkpoint;
use crate::{Alignment, Corpus, MAX_EDGES};

/// A graph is taken to be too wide once so many of its subgraphs are.
const MAX_DEAD_ENDS: usize = 500;

pub(super) struct CanonicalGrammar {
    pub width: usize,
    /// For each label, its count in the corpus.
    frequencies: Vec<usize>,
}

impl CanonicalGrammar {
    /// Widens the grammar until it derives every graph, or has `max_width`.
    pub fn narrowest(corpus: &Corpus, max_width: usize) -> Self {
        let mut grammar = Self { width: 1, frequencies: vec![0; corpus.labels.len()] };
        let edges = corpus.examples.iter().flat_map(|example| example.graph.edges());
        edges.for_each(|edge| grammar.frequencies[edge.label.index()] += 1);
        for example in corpus.examples.iter().filter(|e| e.graph.edges().len() <= MAX_EDGES) {
            checkpoint();
            let graph = Subgraphs::new(corpus, example);
            while grammar.width < max_width && grammar.derive(&graph, grammar.width).is_none() {
                grammar.width += 1;
            }
        }
        grammar
    }

    /// The subgraphs at the nodes of the canonical derivation, parents first.
    pub fn derive(&self, graph: &Subgraphs, width: usize) -> Option<Vec<EdgeSet>> {
        let (nodes, dead_ends) = Default::default();
        let mut search = Search { grammar: self, graph, width, nodes, dead_ends };
        let is_derived =
            pieces(graph, graph.all(), &[]).into_iter().all(|part| search.derive(part));
        is_derived.then_some(search.nodes)
    }

    /// The frontier of Galley et al. (2004): the nodes whose words no word of another edge parts.
    /// A graph that is too wide is derived regardless, and its wide nodes are not phrases.
    pub fn phrases(&self, graph: &Subgraphs, links: &Alignment) -> Vec<Phrase> {
        let nodes = self.derive(graph, self.width).or_else(|| self.derive(graph, usize::MAX));
        let phrase = |edges: EdgeSet| {
            let is_own = |link: &Option<u32>| link.is_some_and(|edge| edges >> edge & 1 == 1);
            let words = links.iter().position(is_own)?..links.iter().rposition(is_own)? + 1;
            let is_frontier =
                links[words.clone()].iter().all(|link| link.is_none() || is_own(link));
            graph.phrase(words, edges, self.width).filter(|_| is_frontier)
        };
        nodes.into_iter().flatten().filter_map(phrase).collect()
    }
}

struct Search<'a> {
    grammar: &'a CanonicalGrammar,
    graph: &'a Subgraphs<'a>,
    width: usize,
    nodes: Vec<EdgeSet>,
    dead_ends: FxHashSet<EdgeSet>,
}

impl Search<'_> {
    fn derive(&mut self, edges: EdgeSet) -> bool {
        let known = self.nodes.len();
        self.nodes.push(edges);
        // A lone edge is a terminal of the template above it, so the width does not bind it.
        if edges.count_ones() == 1 {
            return true;
        }
        let externals = self.graph.externals(edges);
        let is_hopeless = self.dead_ends.contains(&edges) || self.dead_ends.len() > MAX_DEAD_ENDS;
        if externals.len() > self.width || is_hopeless {
            return false;
        }
        for first in self.first_parts(edges, &externals) {
            let rest = pieces(self.graph, edges & !first, &[]);
            if [first].into_iter().chain(rest).all(|part| self.derive(part)) {
                return true;
            }
            self.nodes.truncate(known + 1);
        }
        self.dead_ends.insert(edges);
        false
    }

    /// What may be split or peeled off, in the order of preference: the highest, then the smallest,
    /// then that with the commonest label.
    fn first_parts(&self, edges: EdgeSet, externals: &[u32]) -> Vec<EdgeSet> {
        let graph = self.graph;
        let mut parts = pieces(graph, edges, externals);
        if parts.len() == 1 {
            let outer = externals.iter().fold(0, |all, &node| all | graph.incident[node as usize]);
            parts = members(edges & outer).map(|edge| 1 << edge).collect();
        }
        let key = |part: EdgeSet, edge: usize| {
            let label = graph.example.graph.edges()[edge].label;
            let frequency = Reverse(self.grammar.frequencies[label.index()]);
            (depth(graph, edge), part.count_ones(), frequency, label)
        };
        parts.sort_by_key(|&part| members(part).map(|edge| key(part, edge)).min());
        parts
    }
}

/// The connected pieces of `edges`, once the nodes in `cut` no longer join anything.
pub(super) fn pieces(graph: &Subgraphs, edges: EdgeSet, cut: &[u32]) -> Vec<EdgeSet> {
    let mut pieces: Vec<EdgeSet> = members(edges).map(|edge| 1 << edge).collect();
    for node in graph.nodes(edges).filter(|node| !cut.contains(node)) {
        let touching = pieces.extract_if(.., |piece| *piece & graph.incident[node as usize] != 0);
        let joined = touching.fold(0, |joined, piece| joined | piece);
        pieces.push(joined);
    }
    pieces
}

/// The distance from the top to the nearest node of `edge`.
pub(super) fn depth(graph: &Subgraphs, edge: usize) -> u32 {
    graph.layout.depth[graph.layout.met_at[edge] as usize]
}
