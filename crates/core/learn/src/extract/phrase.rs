//! A span of words together with the subgraph that it expresses.

use std::ops::Range;

use semtrans_graph::{Label, Node, Nodes};

use crate::{Corpus, Example, Layout};

/// A set of an example's edges.
pub(super) type EdgeSet = u128;

pub(super) fn members(mut set: EdgeSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let edge = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(edge)
    })
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Phrase {
    pub words: Range<usize>,
    pub edges: EdgeSet,
    pub externals: Nodes,
    pub category: Label,
}

impl Phrase {
    pub fn contains(&self, other: &Self) -> bool {
        self.words.start <= other.words.start
            && other.words.end <= self.words.end
            && other.edges & !self.edges == 0
    }
}

/// An example's graph, ready for questions about sets of its edges.
pub(super) struct Subgraphs<'a> {
    pub example: &'a Example,
    pub layout: Layout,
    /// For each node, the edges that touch it.
    pub incident: Vec<EdgeSet>,
    /// For each node, the edge that gives it a concept, if there is one.
    concept: Vec<EdgeSet>,
    /// The edges at the top, and those that every graph of the corpus has.
    pub frame: EdgeSet,
}

impl<'a> Subgraphs<'a> {
    pub fn new(corpus: &Corpus, example: &'a Example) -> Self {
        let mut incident = vec![0; example.graph.node_count()];
        let (mut concept, mut frame) = (incident.clone(), 0);
        for (index, edge) in example.graph.edges().iter().enumerate() {
            edge.nodes.iter().for_each(|&node| incident[node as usize] |= 1 << index);
            frame |= EdgeSet::from(corpus.frame.contains(&edge.label)) << index;
            concept[edge.source() as usize] |=
                EdgeSet::from(corpus.is_concept[edge.label.index()]) << index;
        }
        frame |= example.graph.top().map_or(0, |top| incident[top as usize]);
        Self { example, layout: Layout::new(&example.graph), incident, concept, frame }
    }

    pub fn all(&self) -> EdgeSet {
        self.incident.iter().fold(0, |all, edges| all | edges)
    }

    pub fn nodes(&self, edges: EdgeSet) -> impl Iterator<Item = Node> {
        self.example.graph.nodes().filter(move |&node| self.incident[node as usize] & edges != 0)
    }

    /// The edges that share a node with `edges`, themselves included.
    pub fn around(&self, edges: EdgeSet) -> EdgeSet {
        self.incident.iter().filter(|&&at| at & edges != 0).fold(0, |all, at| all | at)
    }

    /// The node nearest the top, then the others that the rest of the graph touches.
    pub fn externals(&self, edges: EdgeSet) -> Nodes {
        let mut nodes: Nodes = self.nodes(edges).collect();
        nodes.sort_by_key(|&node| self.layout.depth[node as usize]);
        let root = nodes.first().copied();
        nodes.retain(|node| Some(*node) == root || self.incident[*node as usize] & !edges != 0);
        nodes
    }

    /// `X` and a letter for each external node: `c` if its concept is inside, else `o`. This makes
    /// every derived graph give a node one concept, as the training graphs do.
    pub fn category(&self, edges: EdgeSet, externals: &[Node]) -> Label {
        let letter =
            |&node: &Node| if self.concept[node as usize] & edges != 0 { 'c' } else { 'o' };
        std::iter::once('X').chain(externals.iter().map(letter)).collect()
    }

    /// Whether `edges` are just constants, taken from the concept that they describe.
    pub fn are_stray_constants(&self, edges: EdgeSet) -> bool {
        let mut nodes = self.nodes(edges);
        let only = nodes.next().filter(|_| nodes.next().is_none());
        only.is_some_and(|node| self.concept[node as usize] & !edges != 0)
    }

    /// `None` if it would need more than `max_rank` external nodes.
    pub fn phrase(&self, words: Range<usize>, edges: EdgeSet, max_rank: usize) -> Option<Phrase> {
        let externals = self.externals(edges);
        (externals.len() <= max_rank && !self.are_stray_constants(edges)).then(|| Phrase {
            words,
            edges,
            category: self.category(edges, &externals),
            externals,
        })
    }
}
