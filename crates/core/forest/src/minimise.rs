//! Merges nodes that derive the same trees in the same way.

use rustc_hash::FxHashMap;

use crate::forest::Tails;
use crate::{Forest, ForestBuilder, NodeId};

/// A node's distinct edges, with classes in place of tails.
type Signature = Vec<(u32, Tails)>;

impl Forest {
    /// The quotient by bisimulation, which has the same trees of edge tags. Merged nodes keep the
    /// tag of the first.
    ///
    /// A parser finds one tree once for each symmetry of its input. Here it stands only once.
    pub fn minimised(&self) -> Forest {
        let mut classes = vec![0; self.nodes().len()];
        let mut known = 1;
        loop {
            let count = self.split(&mut classes);
            if !self.is_cyclic() || count == known {
                return self.quotient(&classes);
            }
            known = count;
        }
    }

    fn signature(&self, node: NodeId, classes: &[u32]) -> Signature {
        let edges = self.incoming(node).iter();
        let mut edges: Signature = edges
            .map(|edge| (edge.tag, edge.tails().map(|tail| classes[tail]).collect()))
            .collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Numbers the nodes by signature. Without cycles, tails already have their final class.
    /// Returns the number of classes.
    fn split(&self, classes: &mut [u32]) -> usize {
        let before = self.is_cyclic().then(|| classes.to_vec());
        let mut signatures = FxHashMap::default();
        for node in self.nodes() {
            let signature = self.signature(node, before.as_deref().unwrap_or(classes));
            let fresh = signatures.len() as u32;
            classes[node] = *signatures.entry(signature).or_insert(fresh);
        }
        signatures.len()
    }

    fn quotient(&self, classes: &[u32]) -> Forest {
        let mut builder = ForestBuilder::default();
        let mut built = 0;
        // Classes are numbered in the order of their first nodes.
        for node in self.nodes() {
            if classes[node] as usize == built {
                let head = builder.add_node(self.node_tag(node));
                for (tag, tails) in self.signature(node, classes) {
                    builder.add_edge(head, tails.iter().map(|&tail| tail as NodeId), tag);
                }
                built += 1;
            }
        }
        builder.finish(classes[self.root()] as NodeId).expect("merging loses no derivation")
    }
}
