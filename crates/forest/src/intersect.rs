//! The derivations that two forests share: synchronous parsing.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::{Edge, Forest, ForestBuilder, NodeId, Tails};

impl Forest {
    /// Pairs edges with equal keys whose tails pair up too; an edge without a key pairs with none.
    ///
    /// `tag` names each edge of the result from its two parents. A node keeps its tag from `self`.
    /// Either forest may be cyclic.
    pub fn intersect<K: Hash + Eq>(
        &self,
        other: &Forest,
        own_key: impl Fn(&Edge) -> Option<K>,
        other_key: impl Fn(&Edge) -> Option<K>,
        mut tag: impl FnMut(&Edge, &Edge) -> u32,
    ) -> Option<Forest> {
        let mut by_key: FxHashMap<K, Vec<&Edge>> = FxHashMap::default();
        for edge in other.edges() {
            if let Some(key) = other_key(edge) {
                by_key.entry(key).or_default().push(edge);
            }
        }
        let mut builder = ForestBuilder::default();
        let mut nodes: FxHashMap<(NodeId, NodeId), NodeId> = FxHashMap::default();
        let mut join = |own: &Edge, theirs: &Edge| {
            let pairs = own.tails().zip(theirs.tails());
            let tails: Option<Tails> =
                pairs.map(|pair| nodes.get(&pair).map(|&n| n as u32)).collect();
            let Some(tails) = tails else { return false };
            let head = *(nodes.entry((own.head(), theirs.head())))
                .or_insert_with(|| builder.add_node(self.node_tag(own.head())));
            builder.add_edge(head, tails.iter().map(|&tail| tail as NodeId), tag(own, theirs));
            true
        };

        let mut waiting = Vec::new();
        for own in self.edges() {
            let partners = own_key(own).and_then(|key| by_key.get(&key));
            for &theirs in partners.into_iter().flatten().filter(|e| e.arity() == own.arity()) {
                if !join(own, theirs) && self.is_cyclic() {
                    waiting.push((own, theirs));
                }
            }
        }
        // Only a cycle can put a tail after its head, and so call for more sweeps.
        let mut before = usize::MAX;
        while waiting.len() < before {
            before = waiting.len();
            waiting.retain(|&(own, theirs)| !join(own, theirs));
        }
        builder.finish(*nodes.get(&(self.root(), other.root()))?)
    }
}
