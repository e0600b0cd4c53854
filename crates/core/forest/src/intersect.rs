//! The derivations that two forests share: synchronous parsing.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Edge, Forest, ForestBuilder, NodeId};

/// A tail and its position in its edge; `None` stands for an edge without tails.
type Place = Option<(NodeId, usize)>;

fn places(edge: &Edge) -> impl Iterator<Item = Place> {
    let tails = edge.tails().enumerate().map(|(position, tail)| Some((tail, position)));
    tails.chain((edge.arity() == 0).then_some(None))
}

impl Forest {
    /// Pairs edges with equal keys whose tails pair up too; an edge without a key pairs with none.
    ///
    /// `tag` names each edge of the result from its two parents. A node keeps its tag from `self`.
    /// Either forest may be cyclic. Only edges that share a pair of tails are ever compared.
    pub fn intersect<K: Hash + Eq>(
        &self,
        other: &Forest,
        own_key: impl Fn(&Edge) -> Option<K>,
        other_key: impl Fn(&Edge) -> Option<K>,
        mut tag: impl FnMut(&Edge, &Edge) -> u32,
    ) -> Option<Forest> {
        let mut keys: FxHashMap<K, usize> = FxHashMap::default();
        let mut partners: FxHashMap<(usize, Place), SmallVec<[&Edge; 2]>> = FxHashMap::default();
        for (edge, key) in other.edges().iter().filter_map(|edge| Some((edge, other_key(edge)?))) {
            let fresh = keys.len();
            let key = *keys.entry(key).or_insert(fresh);
            places(edge).for_each(|place| partners.entry((key, place)).or_default().push(edge));
        }
        let (mut leaves, mut uses) = (Vec::new(), vec![Vec::new(); self.nodes().len()]);
        for edge in self.edges() {
            let Some(&key) = own_key(edge).and_then(|key| keys.get(&key)) else { continue };
            for place in places(edge) {
                match place {
                    Some((tail, position)) => uses[tail].push((edge, key, position)),
                    None => leaves.push((edge, key)),
                }
            }
        }
        let partners = |key, place| partners.get(&(key, place)).into_iter().flatten();

        let mut product = Product::default();
        for (own, key) in leaves {
            for theirs in partners(key, None) {
                product.add(self, own, theirs, [], tag(own, theirs));
            }
        }
        let mut current = 0;
        while let Some(&(own_node, their_node)) = product.pairs.get(current) {
            for &(own, key, position) in &uses[own_node] {
                for theirs in partners(key, Some((their_node, position))) {
                    if let Some(tails) = product.tails(own, theirs, current, position) {
                        product.add(self, own, theirs, tails, tag(own, theirs));
                    }
                }
            }
            current += 1;
        }
        product.builder.finish(*product.numbers.get(&(self.root(), other.root()))?)
    }
}

/// The pairs of nodes that share a derivation, numbered as they are found.
#[derive(Default)]
struct Product {
    pairs: Vec<(NodeId, NodeId)>,
    numbers: FxHashMap<(NodeId, NodeId), NodeId>,
    builder: ForestBuilder,
}

impl Product {
    /// The paired tails of two edges, provided that the latest of them is `current` and first
    /// stands at `position`. That holds once for any two edges.
    fn tails(
        &self,
        own: &Edge,
        theirs: &Edge,
        current: NodeId,
        position: usize,
    ) -> Option<SmallVec<[NodeId; 4]>> {
        if own.arity() != theirs.arity() {
            return None;
        }
        let paired = |(at, pair)| {
            let number = *self.numbers.get(&pair)?;
            (number < current || (number == current && at >= position)).then_some(number)
        };
        own.tails().zip(theirs.tails()).enumerate().map(paired).collect()
    }

    fn add(
        &mut self,
        own_forest: &Forest,
        own: &Edge,
        theirs: &Edge,
        tails: impl IntoIterator<Item = NodeId>,
        tag: u32,
    ) {
        let pair = (own.head(), theirs.head());
        let head = *self.numbers.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            self.builder.add_node(own_forest.node_tag(own.head()))
        });
        self.builder.add_edge(head, tails, tag);
    }
}
