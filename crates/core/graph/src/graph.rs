//! The edge-labelled hypergraph.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::Label;

/// Nodes are numbered from 0 and carry nothing themselves.
pub type Node = u32;
pub type Nodes = SmallVec<[Node; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge<L = Label> {
    pub label: L,
    /// The source, then the targets. Never empty.
    pub nodes: Nodes,
}

impl<L> Edge<L> {
    pub fn source(&self) -> Node {
        self.nodes[0]
    }

    pub fn targets(&self) -> &[Node] {
        &self.nodes[1..]
    }
}

/// A directed hypergraph with an ordered list of external nodes.
///
/// `==` compares numbering and edge order too; [`Graph::is_isomorphic`] does not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Graph<L = Label> {
    node_count: u32,
    edges: Vec<Edge<L>>,
    externals: Nodes,
}

impl<L> Default for Graph<L> {
    fn default() -> Self {
        Self::with_nodes(0)
    }
}

impl<L> Graph<L> {
    pub fn with_nodes(count: usize) -> Self {
        Self { node_count: count as u32, edges: Vec::new(), externals: Nodes::new() }
    }

    pub fn add_node(&mut self) -> Node {
        self.node_count += 1;
        self.node_count - 1
    }

    /// Returns the new edge's index.
    pub fn add_edge(
        &mut self,
        label: impl Into<L>,
        nodes: impl IntoIterator<Item = Node>,
    ) -> usize {
        let nodes: Nodes = nodes.into_iter().collect();
        debug_assert!(self.holds(&nodes) && !nodes.is_empty());
        self.edges.push(Edge { label: label.into(), nodes });
        self.edges.len() - 1
    }

    pub fn set_externals(&mut self, nodes: impl IntoIterator<Item = Node>) {
        self.externals = nodes.into_iter().collect();
        debug_assert!(self.holds(&self.externals));
    }

    pub fn node_count(&self) -> usize {
        self.node_count as usize
    }

    pub fn nodes(&self) -> std::ops::Range<Node> {
        0..self.node_count
    }

    pub fn edges(&self) -> &[Edge<L>] {
        &self.edges
    }

    pub fn externals(&self) -> &[Node] {
        &self.externals
    }

    pub fn top(&self) -> Option<Node> {
        self.externals.first().copied()
    }

    /// Whether edges and externals name only nodes that exist. Check this after deserialising.
    pub fn is_well_formed(&self) -> bool {
        self.holds(&self.externals)
            && self.edges.iter().all(|edge| !edge.nodes.is_empty() && self.holds(&edge.nodes))
    }

    fn holds(&self, nodes: &[Node]) -> bool {
        nodes.iter().all(|&node| node < self.node_count)
    }

    pub fn map_labels<M>(&self, mut relabel: impl FnMut(&L) -> M) -> Graph<M> {
        let edges = self.edges.iter();
        Graph {
            node_count: self.node_count,
            edges: edges
                .map(|e| Edge { label: relabel(&e.label), nodes: e.nodes.clone() })
                .collect(),
            externals: self.externals.clone(),
        }
    }

    /// For each node, the indices of the edges that touch it, once each and in order.
    pub fn incidence(&self) -> Vec<SmallVec<[u32; 4]>> {
        let mut incidence = vec![SmallVec::new(); self.node_count()];
        for (index, edge) in (0..).zip(&self.edges) {
            for &node in &edge.nodes {
                let touching = &mut incidence[node as usize];
                if touching.last() != Some(&index) {
                    touching.push(index);
                }
            }
        }
        incidence
    }

    /// For each node, the number of its connected component, counted in order of first node.
    pub fn components(&self) -> Vec<u32> {
        let incidence = self.incidence();
        let mut component = vec![u32::MAX; self.node_count()];
        let mut count = 0;
        for start in self.nodes() {
            if component[start as usize] != u32::MAX {
                continue;
            }
            let mut pending = vec![start];
            while let Some(node) = pending.pop() {
                if component[node as usize] == u32::MAX {
                    component[node as usize] = count;
                    let touching = incidence[node as usize].iter();
                    pending.extend(touching.flat_map(|&edge| &self.edges[edge as usize].nodes));
                }
            }
            count += 1;
        }
        component
    }

    pub fn is_connected(&self) -> bool {
        self.components().iter().all(|&component| component == 0)
    }
}
