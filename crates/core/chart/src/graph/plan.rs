//! The order in which a production's edges are matched.
//!
//! Matching *binds* the production's nodes one after another. A node is known by its place in that
//! order, so productions that begin alike share a path in the trie.

use semtrans_grammar::Production;
use semtrans_graph::{Node, Symbol};
use semtrans_sections::Lists;
use smallvec::SmallVec;

use crate::trie::{Move, ROOT, State, Trie, TrieBuilder, origin, split_origin};

pub(super) type Binding = SmallVec<[Node; 8]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Terminal,
    Hole,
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

    #[inline]
    pub fn move_from(self, state: State, kind: Kind, symbol: Symbol) -> Move<4> {
        [origin(state, kind == Kind::Hole), symbol.0, self.code as u32, (self.code >> 32) as u32]
    }
}

/// The kind of an edge that may come next and where it is anchored, as one number.
#[derive(Clone, Copy)]
pub(super) struct Expected(pub u32);

impl Expected {
    fn new(kind: Kind, anchor: Option<usize>) -> Self {
        Self(anchor.map_or(0, |place| place as u32 + 1) << 1 | u32::from(kind == Kind::Hole))
    }

    pub fn kind(self) -> Kind {
        if self.0 & 1 == 1 { Kind::Hole } else { Kind::Terminal }
    }

    pub fn anchor(self) -> Option<usize> {
        (self.0 as usize >> 1).checked_sub(1)
    }
}

/// How to read an item off a complete match. It is kept as a list of numbers, in this order, with
/// the lengths of the first two lists before the lists.
pub(super) struct Plan<'a> {
    pub lhs: Symbol,
    /// Whether two matches can differ by a symmetry alone.
    pub repeats_label: bool,
    pub loose_externals: usize,
    /// The places of the external nodes. Those that touch no edge come after all bound ones.
    pub externals: &'a [u32],
    /// For each terminal edge and for each hole, when it is matched.
    pub terminals: &'a [u32],
    pub holes: &'a [u32],
}

impl<'a> Plan<'a> {
    #[inline]
    pub fn read(numbers: &'a [u32]) -> Option<Self> {
        let (&[lhs, repeats_label, loose, rank, edges], lists) = numbers.split_first_chunk()?;
        let (externals, turns) = lists.split_at_checked(rank as usize)?;
        let (terminals, holes) = turns.split_at_checked(edges as usize)?;
        let (repeats_label, loose_externals) = (repeats_label == 1, loose as usize);
        Some(Self { lhs: Symbol(lhs), repeats_label, loose_externals, externals, terminals, holes })
    }

    /// Whether each match along `path_back` has the edges, children and rank of the production.
    /// To check how they are attached would take as long as compiling, so the parser is wary there.
    pub fn fits<'m>(
        &self,
        production: &Production,
        path_back: impl Iterator<Item = &'m Move<4>>,
    ) -> bool {
        let (edges, children) = (production.fragment.terminals.edges(), &production.children);
        let count = edges.len() + children.len();
        let mut untaken = SmallVec::<[_; 16]>::new();
        path_back.take(count + 1).for_each(|step| untaken.push(Some(step)));
        let mut takes = |turn: u32, is_child: bool, symbol: Symbol| {
            let step = untaken.iter_mut().nth_back(turn as usize).and_then(Option::take);
            step.is_some_and(|step| split_origin(step[0]).1 == is_child && step[1] == symbol.0)
        };
        self.lhs == production.lhs
            && self.externals.len() == production.fragment.rank()
            && self.loose_externals <= self.externals.len()
            && [self.terminals.len(), self.holes.len()] == [edges.len(), children.len()]
            && self.terminals.iter().zip(edges).all(|(&turn, edge)| takes(turn, false, edge.label))
            && self.holes.iter().zip(children).all(|(&turn, &child)| takes(turn, true, child))
            && untaken.len() == count
    }
}

#[derive(Default)]
pub(super) struct Planner {
    trie: TrieBuilder<4>,
    plans: Lists,
    /// For each move, the state that it leaves and what it makes that expect.
    expectations: Vec<(State, u32)>,
}

impl Planner {
    pub fn add(&mut self, production: &Production) {
        let (graph, holes) = (&production.fragment.terminals, &production.fragment.holes);
        let terminals = graph.edges().iter().map(|edge| (Kind::Terminal, edge.label, &edge.nodes));
        let children =
            production.children.iter().zip(holes).map(|(&c, nodes)| (Kind::Hole, c, nodes));
        let mut left: SmallVec<[_; 16]> = terminals.chain(children).enumerate().collect();

        let mut turns = SmallVec::<[u32; 16]>::from_elem(0, left.len());
        let (mut binding, mut state) = (Binding::new(), ROOT);
        for turn in 0..left.len() {
            // Terminals stand first in the list, and are preferred since they match less.
            let touching = left.iter().position(|(_, e)| e.2.iter().any(|n| binding.contains(n)));
            let (index, (kind, symbol, nodes)) = left.remove(touching.unwrap_or(0));
            turns[index] = turn as u32;
            let attachment = Attachment::bind(nodes, &mut binding);
            let (next, is_new) = self.trie.extend(attachment.move_from(state, kind, symbol));
            if is_new {
                self.expectations.push((state, Expected::new(kind, attachment.anchor).0));
            }
            state = next;
        }
        self.trie.end_rule(state);

        let (bound, edges, externals) = (binding.len(), graph.edges(), graph.externals());
        Attachment::bind(externals, &mut binding);
        let place = |node| binding.iter().take_while(|&other| other != node).count() as u32;
        let repeats_label =
            (1..edges.len()).any(|i| edges[..i].iter().any(|e| e.label == edges[i].label));
        let counts = [binding.len() - bound, externals.len(), edges.len()].map(|n| n as u32);
        let head = [production.lhs.0, repeats_label.into()].into_iter().chain(counts);
        self.plans.push(head.chain(externals.iter().map(place)).chain(turns.iter().copied()));
    }

    /// The trie, what each of its states expects, and the plans.
    pub fn finish(self) -> (Trie<4>, Lists, Lists) {
        let trie = self.trie.finish();
        let (mut expected, mut distinct) = (Lists::default(), Vec::new());
        for all in Lists::grouped(trie.state_count(), self.expectations.iter().copied()).iter() {
            for one in all {
                if !distinct.contains(one) {
                    distinct.push(*one);
                }
            }
            expected.push(distinct.drain(..));
        }
        (trie, expected, self.plans)
    }
}
