//! The string side that an aligned sentence gives each fragment of its tree.

use std::ops::Range;

use semtrans_graph::{Label, Symbol};
use smallvec::SmallVec;

use crate::align::{Alignment, Owner};
use crate::fragment::{FIRST_WORD, Part};
use crate::function_words::Site;
use crate::input::Tree;
use crate::sequences::Sequence;
use crate::sets::Set;

/// A string side with more pieces is the trace of a bad alignment.
const MAX_PIECES: usize = 14;

/// Where some owned tokens lie.
#[derive(Clone, Copy)]
struct Extent {
    start: usize,
    end: usize,
    count: usize,
}

impl Extent {
    const EMPTY: Self = Self { start: usize::MAX, end: 0, count: 0 };

    fn with(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            count: self.count + other.count,
        }
    }
}

pub struct Extractor<'a> {
    tree: &'a Tree,
    alignment: &'a Alignment,
    /// By node: its own tokens, and those of its subtree with its link.
    own: Vec<Extent>,
    branches: Vec<Extent>,
    /// For each place between tokens, how many before it have an owner.
    owned_before: Vec<usize>,
}

impl<'a> Extractor<'a> {
    pub fn new(tree: &'a Tree, alignment: &'a Alignment) -> Self {
        let mut own = vec![Extent::EMPTY; tree.nodes.len()];
        let (mut branches, mut owned_before) = (own.clone(), vec![0]);
        for (at, &owner) in alignment.owners.iter().enumerate() {
            let token = Extent { start: at, end: at + 1, count: 1 };
            match owner {
                Owner::Form(node) | Owner::Node(node) => own[node] = own[node].with(token),
                Owner::Link(node) => branches[node] = branches[node].with(token),
                Owner::None => {}
            }
            owned_before.push(owned_before[at] + usize::from(owner != Owner::None));
        }
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            let children = node.children.iter().map(|&child| branches[child]);
            branches[index] = children.fold(branches[index].with(own[index]), Extent::with);
        }
        Self { tree, alignment, own, branches, owned_before }
    }

    /// Where each child's words start, and then the node's own.
    pub fn positions(&self, node: usize) -> impl Iterator<Item = Option<usize>> {
        let children = self.tree.nodes[node].children.iter().map(|&child| self.branches[child]);
        let own = self.alignment.owners.iter().position(|&owner| owner == Owner::Form(node));
        children.map(|extent| (extent.count > 0).then_some(extent.start)).chain([own])
    }

    /// The runs of children that stand together around the node's own word, smallest first.
    pub fn cells(&self, node: usize) -> Vec<Set> {
        let mut positions: Vec<_> = self.positions(node).collect();
        let own = positions.pop().flatten();
        let mut members: Vec<_> = positions.iter().map(|at| at.or(own)).zip(0..).collect();
        members.sort_unstable();
        let before = own.map(|_| members.partition_point(|&(at, _)| at <= own));
        let mut cells = vec![0];
        for start in 0..=before.unwrap_or(members.len()) {
            let ends = (start + 1).max(before.unwrap_or(0))..=members.len();
            cells.extend(
                ends.map(|end| {
                    members[start..end].iter().map(|(_, member)| 1 << member).sum::<Set>()
                }),
            );
        }
        cells.sort_by_key(|cell| cell.count_ones());
        cells
    }

    /// The node's own site and those of its links, each with the tokens that stand there. A token
    /// between two children goes with the one further from the node's word.
    pub fn sites(&self, parent: usize) -> Vec<(Site, Vec<Label>)> {
        let (node, own) = (&self.tree.nodes[parent], self.own[parent]);
        let tokens = |owner: Owner, range: Range<usize>| {
            let owned = range.filter(move |&at| self.alignment.owners[at] == owner);
            owned.map(|at| self.alignment.tokens[at].clone())
        };
        let extents = || {
            node.children
                .iter()
                .map(|&child| self.branches[child])
                .chain([own])
                .filter(|e| e.count > 0)
        };
        let mut sites =
            vec![(Site::Own(parent), tokens(Owner::Node(parent), own.start..own.end).collect())];
        for &child in &node.children {
            let Extent { start, end, .. } = self.branches[child];
            let is_left = own.count > 0 && start < own.start;
            let gap = match is_left {
                true => extents()
                    .map(|other| other.start)
                    .filter(|&at| at >= end)
                    .min()
                    .map(|next| end..next),
                false => extents()
                    .map(|other| other.end)
                    .filter(|&at| at <= start && start < end)
                    .max()
                    .map(|last| last..start),
            };
            let words = tokens(Owner::None, gap.unwrap_or_default())
                .chain(tokens(Owner::Link(child), start..end));
            sites.push((
                Site::Link { parent, child, is_left: is_left && !node.about.lemma.is_empty() },
                words.collect(),
            ));
        }
        sites
    }

    /// The tokens of a cell, unless one of another cell lies among them.
    fn span(&self, node: usize, cell: Set) -> Option<Range<usize>> {
        let children = self.tree.nodes[node].children_in(cell).map(|child| self.branches[child]);
        let Extent { start, end, count } = children.fold(self.own[node], Extent::with);
        if count == 0 {
            return Some(0..0);
        }
        (self.owned_before[end] - self.owned_before[start] == count).then_some(start..end)
    }

    /// The string side of `fragment`, whose root has `cells`. `words` numbers the tokens.
    pub fn target(
        &self,
        fragment: &[Part],
        cells: &[Set],
        words: &[Symbol],
        has_slots: bool,
    ) -> Option<Sequence> {
        let is_ordered = |part: &&Part| !part.is_hole || part.explicit != 0;
        if fragment
            .iter()
            .filter(is_ordered)
            .any(|part| self.alignment.hidden_passives.contains(&part.node))
        {
            return None;
        }
        let root = fragment[0];
        let surrounds = |inner: &Set| {
            inner & root.explicit == 0
                && cells.contains(&(inner | root.explicit))
                && self.span(root.node, *inner).is_some_and(|span| !span.is_empty())
        };
        let inner = if root.is_hole { cells.iter().copied().find(surrounds)? } else { 0 };
        let mut target = Sequence::new();
        let mut holes = SmallVec::<[(Range<usize>, u32); 4]>::new();
        for (position, part) in (0..).zip(fragment).filter(|(_, part)| part.is_hole) {
            let rest = self.tree.nodes[part.node].all() & !part.explicit;
            match self.span(part.node, if position == 0 { inner } else { rest })? {
                span if span.is_empty() => target.push(position),
                span => holes.push((span, position)),
            }
        }
        let mut tokens = self.span(root.node, inner | root.explicit)?;
        while let Some(at) = tokens.next() {
            let slot = fragment
                .iter()
                .position(|part| has_slots && self.alignment.owners[at] == Owner::Form(part.node));
            if let Some((span, position)) = holes.iter().find(|(span, _)| span.start == at) {
                target.push(*position);
                tokens.start = span.end;
            } else if let Some(position) = slot.map(|position| position as u32) {
                target.extend((!target.contains(&position)).then_some(position));
            } else {
                target.push(FIRST_WORD + words[at].0);
            }
        }
        (target.len() <= MAX_PIECES).then_some(target)
    }
}
