//! The order in which a production's edges are matched.
//!
//! Matching *binds* the production's nodes one after another. A node is known by its place in that
//! order, so productions that begin alike share a path in the trie.

use semtrans_grammar::Production;
use semtrans_graph::{Node, Symbol};
use smallvec::SmallVec;

use crate::trie::{ROOT, Trie};

pub(super) type Binding = SmallVec<[Node; 8]>;
type Places = SmallVec<[u16; 8]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Terminal,
    Hole,
}

/// What is matched next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    kind: Kind,
    symbol: Symbol,
    attachment: u64,
}

/// How an edge meets the nodes that are bound.
#[derive(Clone, Copy)]
pub(super) struct Attachment {
    /// The places of the edge's nodes, as digits: exact up to six nodes, and a hash beyond.
    code: u64,
    /// The place of the edge's first bound node, where the search for it begins.
    pub anchor: Option<usize>,
}

impl Attachment {
    /// Also binds the nodes that are new.
    #[inline]
    pub fn bind(nodes: &[Node], binding: &mut Binding) -> Self {
        let bound_before = binding.len();
        let mut attachment = Self { code: 0, anchor: None };
        for &node in nodes {
            let place = binding.iter().position(|&bound| bound == node).unwrap_or_else(|| {
                binding.push(node);
                binding.len() - 1
            });
            attachment.code = attachment.code.wrapping_mul(1021).wrapping_add(place as u64 + 1);
            attachment.anchor = attachment.anchor.or((place < bound_before).then_some(place));
        }
        attachment
    }

    pub fn key(self, kind: Kind, symbol: Symbol) -> Key {
        Key { kind, symbol, attachment: self.code }
    }
}

/// A state of the trie.
#[derive(Default)]
pub(super) struct Prefix {
    pub complete: SmallVec<[u32; 2]>,
    /// Where the edges that may come next are anchored.
    pub next: SmallVec<[(Kind, Option<u16>); 2]>,
}

/// How to read an item off a complete match.
pub(super) struct Plan {
    pub lhs: Symbol,
    /// The places of the external nodes. Those that touch no edge come after all bound ones.
    pub externals: Places,
    pub loose_externals: usize,
    /// For each terminal edge and for each hole, when it is matched.
    pub terminals: Places,
    pub holes: Places,
    /// Whether two matches can differ by a symmetry alone.
    pub repeats_label: bool,
}

impl Plan {
    pub fn compile(production: &Production, number: u32, trie: &mut Trie<Key, Prefix>) -> Self {
        let (graph, holes) = (&production.fragment.terminals, &production.fragment.holes);
        let terminals = graph.edges().iter().map(|edge| (Kind::Terminal, edge.label, &edge.nodes));
        let children =
            production.children.iter().zip(holes).map(|(&c, nodes)| (Kind::Hole, c, nodes));
        let mut left: SmallVec<[_; 16]> = terminals.chain(children).enumerate().collect();

        let mut turns = Places::from_elem(0, left.len());
        let (mut binding, mut state) = (Binding::new(), ROOT);
        for turn in 0..left.len() {
            // Terminals stand first in the list, and are preferred since they match less.
            let touching = left.iter().position(|(_, e)| e.2.iter().any(|n| binding.contains(n)));
            let (index, (kind, symbol, nodes)) = left.remove(touching.unwrap_or(0));
            turns[index] = turn as u16;
            let attachment = Attachment::bind(nodes, &mut binding);
            let expected = (kind, attachment.anchor.map(|place| place as u16));
            let next = &mut trie.value_mut(state).next;
            if !next.contains(&expected) {
                next.push(expected);
            }
            state = trie.extend(state, attachment.key(kind, symbol));
        }
        trie.value_mut(state).complete.push(number);

        let bound = binding.len();
        Attachment::bind(graph.externals(), &mut binding);
        let place = |node| binding.iter().take_while(|&other| other != node).count() as u16;
        let edges = graph.edges();
        Self {
            lhs: production.lhs,
            externals: graph.externals().iter().map(place).collect(),
            loose_externals: binding.len() - bound,
            terminals: turns[..edges.len()].into(),
            holes: turns[edges.len()..].into(),
            repeats_label: (1..edges.len())
                .any(|i| edges[..i].iter().any(|e| e.label == edges[i].label)),
        }
    }
}
