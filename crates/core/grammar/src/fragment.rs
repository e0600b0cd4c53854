//! The graph side of a rule, and hyperedge replacement.

use semtrans_graph::{Graph, Node, Nodes, Symbol};
use serde::{Deserialize, Serialize};

/// A graph with holes. Replacing a hole fuses its nodes with a child's external nodes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Fragment<L = Symbol> {
    /// All nodes, the terminal edges and the external nodes, which are distinct.
    pub terminals: Graph<L>,
    /// For each child, the distinct nodes of its nonterminal hyperedge.
    pub holes: Vec<Nodes>,
}

/// An edge label of a fragment written as one graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item<L, N> {
    Terminal(L),
    Hole(N),
}

impl<L> Fragment<L> {
    /// The number of external nodes.
    pub fn rank(&self) -> usize {
        self.terminals.externals().len()
    }

    /// Whether the lists of nodes are as described, and there are no nodes beyond those in them.
    pub fn is_well_formed(&self) -> bool {
        let graph = &self.terminals;
        let lists = || self.holes.iter().map(Nodes::as_slice).chain([graph.externals()]);
        let is_sound = |nodes: &[Node]| {
            (nodes.iter().enumerate())
                .all(|(at, node)| graph.nodes().contains(node) && !nodes[..at].contains(node))
        };
        let mentions =
            graph.edges().iter().map(|edge| edge.nodes.len()).chain(lists().map(<[_]>::len));
        graph.is_well_formed() && lists().all(is_sound) && graph.node_count() <= mentions.sum()
    }

    /// Adds the terminal edges to `graph`, relabelled, with the external nodes fused to `at`.
    /// Returns the nodes of each hole in `graph`, where the children are to be added in turn.
    pub fn attach<M>(
        &self,
        graph: &mut Graph<M>,
        at: &[Node],
        mut relabel: impl FnMut(&L) -> M,
    ) -> Vec<Nodes> {
        let externals = self.terminals.externals();
        let images: Nodes = (self.terminals.nodes())
            .map(|node| match externals.iter().position(|&external| external == node) {
                Some(position) => at[position],
                None => graph.add_node(),
            })
            .collect();
        let image = |node: &Node| images[*node as usize];
        for edge in self.terminals.edges() {
            graph.add_edge(relabel(&edge.label), edge.nodes.iter().map(image));
        }
        self.holes.iter().map(|hole| hole.iter().map(image).collect()).collect()
    }
}

impl<L: Clone + Ord + std::hash::Hash> Fragment<L> {
    /// The canonical form, given the nonterminal of each hole, and the former position of each of
    /// its holes. Fragments that differ only in numbering and order get the same form.
    pub fn canonical(&self, children: &[Symbol]) -> (Self, Vec<usize>) {
        let mut whole = self.terminals.map_labels(|label| Item::Terminal(label.clone()));
        for (hole, &child) in self.holes.iter().zip(children).filter(|(hole, _)| !hole.is_empty()) {
            whole.add_edge(Item::Hole(child), hole.iter().copied());
        }
        let numbering = whole.canonical_numbering();
        let mut holes: Vec<(Nodes, Symbol, usize)> = (self.holes.iter().enumerate())
            .map(|(i, hole)| {
                (hole.iter().map(|&n| numbering[n as usize]).collect(), children[i], i)
            })
            .collect();
        holes.sort_unstable();
        let (holes, order) = holes.into_iter().map(|(hole, _, former)| (hole, former)).unzip();
        (Self { terminals: self.terminals.renumbered(&numbering), holes }, order)
    }
}
