//! The packed forest and its builder.

use smallvec::SmallVec;

pub type NodeId = usize;
pub(crate) type Tails = SmallVec<[u32; 4]>;

/// One way to derive `head` from `tails`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    head: u32,
    pub tag: u32,
    tails: Tails,
}

impl Edge {
    #[inline]
    pub fn head(&self) -> NodeId {
        self.head as NodeId
    }

    #[inline]
    pub fn tails(&self) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + Clone {
        self.tails.iter().map(|&tail| tail as NodeId)
    }

    #[inline]
    pub fn tail(&self, position: usize) -> NodeId {
        self.tails[position] as NodeId
    }

    #[inline]
    pub fn arity(&self) -> usize {
        self.tails.len()
    }
}

/// A set of derivation trees with shared parts stored once. It has at least one derivation.
///
/// Every node lies on a derivation of the root, which is the last node. Unless the forest
/// [is cyclic](Forest::is_cyclic), tails come before their heads. Edges are sorted by head.
#[derive(Clone, Debug)]
pub struct Forest {
    node_tags: Vec<u32>,
    edges: Vec<Edge>,
    first_edge: Vec<u32>,
    cyclic: bool,
}

impl Forest {
    pub fn root(&self) -> NodeId {
        self.node_tags.len() - 1
    }

    pub fn nodes(&self) -> std::ops::Range<NodeId> {
        0..self.node_tags.len()
    }

    pub fn node_tag(&self, node: NodeId) -> u32 {
        self.node_tags[node]
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The positions in [`Forest::edges`] of the edges that derive `node`.
    #[inline]
    pub fn incoming_range(&self, node: NodeId) -> std::ops::Range<usize> {
        self.first_edge[node] as usize..self.first_edge[node + 1] as usize
    }

    #[inline]
    pub fn incoming(&self, node: NodeId) -> &[Edge] {
        &self.edges[self.incoming_range(node)]
    }

    /// Whether some node derives itself, which makes the derivations endless.
    pub fn is_cyclic(&self) -> bool {
        self.cyclic
    }

    /// Replaces each edge by one copy per tag that `tags` gives it: none drops the edge.
    /// Returns `None` if no derivation is left.
    pub fn retag<T: IntoIterator<Item = u32>>(
        &self,
        mut tags: impl FnMut(&Edge) -> T,
    ) -> Option<Forest> {
        let mut edges = Vec::with_capacity(self.edges.len());
        let (mut first_edge, mut dropped_any) = (vec![0], false);
        for node in self.nodes() {
            for edge in self.incoming(node) {
                let before = edges.len();
                for tag in tags(edge) {
                    edges.push(Edge {
                        head: edge.head,
                        tag,
                        tails: Tails::from_slice(&edge.tails),
                    });
                }
                dropped_any |= edges.len() == before;
            }
            first_edge.push(edges.len() as u32);
        }
        let node_tags = self.node_tags.clone();
        match dropped_any {
            true => ForestBuilder { node_tags, edges }.finish(self.root()),
            false => Some(Forest { node_tags, edges, first_edge, cyclic: self.cyclic }),
        }
    }
}

/// Collects nodes and edges in any order.
#[derive(Clone, Debug, Default)]
pub struct ForestBuilder {
    node_tags: Vec<u32>,
    edges: Vec<Edge>,
}

const UNSEEN: u32 = u32::MAX;
const OPEN: u32 = u32::MAX - 1;

impl ForestBuilder {
    /// Nodes are numbered from 0 as they are added. [`ForestBuilder::finish`] renumbers them.
    pub fn add_node(&mut self, tag: u32) -> NodeId {
        self.node_tags.push(tag);
        self.node_tags.len() - 1
    }

    pub fn add_edge(&mut self, head: NodeId, tails: impl IntoIterator<Item = NodeId>, tag: u32) {
        let mut edge = Edge { head: head as u32, tag, tails: Tails::new() };
        tails.into_iter().for_each(|tail| edge.tails.push(tail as u32));
        self.edges.push(edge);
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Keeps what takes part in a derivation of `root`; `None` if there is no such derivation.
    pub fn finish(mut self, root: NodeId) -> Option<Forest> {
        let derivable = self.derivable();
        if !derivable[root] {
            return None;
        }
        self.edges.retain(|edge| edge.tails().all(|tail| derivable[tail]));
        let by_head = Grouped::new(self.node_tags.len(), self.edges.iter().map(Edge::head));

        let mut numbers = vec![UNSEEN; self.node_tags.len()];
        let mut order = Vec::new();
        let mut cyclic = false;
        let mut pending = vec![(root, false)];
        while let Some((node, tails_done)) = pending.pop() {
            if tails_done {
                numbers[node] = order.len() as u32;
                order.push(node);
            } else if numbers[node] == UNSEEN {
                numbers[node] = OPEN;
                pending.push((node, true));
                for tail in by_head.get(node).flat_map(|edge| self.edges[edge].tails()) {
                    cyclic |= numbers[tail] == OPEN;
                    if numbers[tail] == UNSEEN {
                        pending.push((tail, false));
                    }
                }
            }
        }

        let mut edges = Vec::with_capacity(self.edges.len());
        let mut first_edge = vec![0];
        for &node in &order {
            for index in by_head.get(node) {
                let edge = &mut self.edges[index];
                let mut tails = std::mem::take(&mut edge.tails);
                tails.iter_mut().for_each(|tail| *tail = numbers[*tail as usize]);
                edges.push(Edge { head: numbers[node], tag: edge.tag, tails });
            }
            first_edge.push(edges.len() as u32);
        }
        let node_tags = order.iter().map(|&node| self.node_tags[node]).collect();
        Some(Forest { node_tags, edges, first_edge, cyclic })
    }

    /// Edges that were added bottom-up, as parsers add them, take a single sweep.
    fn derivable(&self) -> Vec<bool> {
        let mut derivable = vec![false; self.node_tags.len()];
        let mut waiting: Vec<&Edge> = Vec::new();
        let settle = |edge: &Edge, derivable: &mut [bool]| {
            derivable[edge.head()] |= edge.tails().all(|tail| derivable[tail]);
            derivable[edge.head()]
        };
        waiting.extend(self.edges.iter().filter(|edge| !settle(edge, &mut derivable)));
        loop {
            let before = waiting.len();
            waiting.reverse();
            waiting.retain(|edge| !settle(edge, &mut derivable));
            if waiting.len() == before {
                return derivable;
            }
        }
    }
}

/// The positions of a sequence, grouped by a small key and in order within each group.
struct Grouped {
    starts: Vec<u32>,
    positions: Vec<u32>,
}

impl Grouped {
    fn new(key_count: usize, keys: impl ExactSizeIterator<Item = usize> + Clone) -> Self {
        let mut starts = vec![0; key_count + 2];
        keys.clone().for_each(|key| starts[key + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut positions = vec![0; keys.len()];
        for (position, key) in (0..).zip(keys) {
            positions[starts[key + 1] as usize] = position;
            starts[key + 1] += 1;
        }
        Self { starts, positions }
    }

    fn get(&self, key: usize) -> impl Iterator<Item = usize> {
        let range = self.starts[key] as usize..self.starts[key + 1] as usize;
        self.positions[range].iter().map(|&position| position as usize)
    }
}
