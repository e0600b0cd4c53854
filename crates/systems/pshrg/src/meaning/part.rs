//! Subgraphs, and the ways in which two of them meet.
//!
//! A binary rule's graph side is the *shape* of a [`Join`]: the links between its two daughters.
//! Which of their nodes are external is no part of it, which makes every production an extended
//! one (Lo et al. 2022, section 4.2).

use semtrans_chart::NodeSet;
use semtrans_formats::delphin::Post;

use super::{Meaning, Role};
use crate::atom::{Atom, atom, bucket, mix};

/// The subgraph that a set of nodes induces.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub nodes: NodeSet,
    pub head: usize,
    pub size: Atom,
    /// The head's links with other nodes of the part.
    pub inner: Atom,
    /// The head's links with the rest of the graph.
    pub open: Atom,
    /// The other nodes' links with the rest of the graph.
    pub gaps: Atom,
    /// The nodes that have a link with the rest of the graph.
    pub boundary: NodeSet,
}

/// Two disjoint parts. `head` holds the head of their union.
#[derive(Clone, Copy, Debug)]
pub struct Join {
    pub head: Part,
    pub dependent: Part,
    pub whole: Part,
    /// The labels of the links between the two.
    pub links: Atom,
    /// The same, with whether each end is its part's head.
    pub shape: Atom,
    /// The same, with each end's type too.
    pub typed_shape: Atom,
    /// The ends of the main link: in `head`, then in `dependent`.
    pub ends: (usize, usize),
    /// Its label.
    pub main_link: Atom,
}

impl Meaning {
    /// `nodes` must not be empty.
    pub fn part(&self, nodes: NodeSet) -> Part {
        let head = nodes.first();
        let (mut inner, mut open, mut gaps): (Atom, Atom, Atom) = (0, 0, 0);
        let mut boundary = NodeSet::default();
        for at in nodes.iter() {
            let node = &self.nodes[at];
            let is_boundary = !(node.neighbours - nodes).is_empty();
            if is_boundary {
                boundary.insert(at);
            } else if at != head {
                continue;
            }
            for end in &node.links {
                // A link to a question word may stay open for much longer than others.
                let is_asked = end.other > at && self.nodes[end.other].context.is_interrogative;
                let label = end.label.wrapping_add(is_asked.into());
                match (at == head, nodes.contains(end.other)) {
                    (true, true) => inner = inner.wrapping_add(end.label),
                    (true, false) => open = open.wrapping_add(mix([label])),
                    (false, false) => gaps = gaps.wrapping_add(mix([label, node.kind])),
                    (false, true) => {}
                }
            }
        }
        Part { nodes, head, size: bucket(nodes.len()), inner, open, gaps, boundary }
    }

    pub fn join(&self, one: Part, other: Part) -> Join {
        let (head, dependent) = if one.head < other.head { (one, other) } else { (other, one) };
        let (mut links, mut shape, mut typed_shape): (Atom, Atom, Atom) = (0, 0, 0);
        let mut main = None;
        let mut add = |label: Atom, near: usize, far: usize| {
            let placed = mix([label, (near == head.head).into(), (far == dependent.head).into()]);
            links = links.wrapping_add(label);
            shape = shape.wrapping_add(placed);
            let typed = mix([placed, self.nodes[near].kind, self.nodes[far].kind]);
            typed_shape = typed_shape.wrapping_add(typed);
            main.get_or_insert((label, (near, far)));
        };
        let mut is_linked = false;
        for far in dependent.boundary.iter() {
            for end in self.nodes[far].links.iter().filter(|end| head.nodes.contains(end.other)) {
                add(end.label, end.other, far);
                is_linked = true;
            }
        }
        if !is_linked {
            let raises = |&near: &usize| self.nodes[near].context.raised.contains(dependent.head);
            if let Some(near) = head.nodes.iter().find(raises) {
                add(const { atom("raised") }, near, dependent.head);
            }
        }
        let (main_link, ends) = main.unwrap_or((0, (head.head, dependent.head)));
        let whole = self.part(head.nodes | dependent.nodes);
        Join { head, dependent, whole, links, shape, typed_shape, ends, main_link }
    }

    /// Whether the rest of the graph needs only one INDEX and one LTOP of `part`, which is all that
    /// a phrase makes accessible (Lo et al. 2022, appendix B).
    pub fn is_accessible(&self, part: &Part) -> bool {
        let mut indices = NodeSet::default();
        let mut handles: NodeSet = self.top.into_iter().collect();
        for at in part.boundary.iter() {
            for end in self.nodes[at].links.iter().filter(|end| !part.nodes.contains(end.other)) {
                if end.post == Post::Eq || end.is_scopal() && !end.outgoing {
                    handles.insert(at);
                }
                if end.post == Post::Eq && !end.outgoing && end.role != Role::Modifier {
                    indices.insert(at);
                }
            }
        }
        let handles = handles & part.nodes;
        indices.len() <= 1
            && (handles.len() <= 1 || (handles - self.scope(handles.first())).is_empty())
    }

    /// The nodes that share their label with `start`.
    fn scope(&self, start: usize) -> NodeSet {
        let (mut scope, mut waiting) = (NodeSet::default(), NodeSet::of(start));
        while !waiting.is_empty() {
            scope = scope | waiting;
            let ends = waiting.iter().flat_map(|at| &self.nodes[at].links);
            waiting = ends.filter(|end| end.post == Post::Eq).map(|end| end.other).collect();
            waiting = waiting - scope;
        }
        scope
    }

    /// A phrase's syntactic category, which the treebank does not give: the type of its head;
    /// whether the head still lacks a quantifier, a subject or another argument; and whether the
    /// phrase is a question word's, or has a gap for one.
    pub fn category(&self, part: &Part) -> Atom {
        let head = &self.nodes[part.head];
        let open = || head.links.iter().filter(|end| !part.nodes.contains(end.other));
        let lacks_quantifier = open().any(|end| !end.outgoing && end.role == Role::Restriction);
        let subject = head.context.subject.filter(|&subject| !part.nodes.contains(subject));
        let lacks_object = open()
            .any(|end| end.outgoing && end.role > Role::Argument(1) && Some(end.other) != subject);
        let is_asked = |at: usize| self.nodes[at].context.is_interrogative;
        let mut outside =
            self.around(part.nodes).iter().filter(|&at| at > part.head && Some(at) != subject);
        let has_gap = !is_asked(part.head) && outside.any(is_asked);
        let flags = [
            lacks_quantifier,
            subject.is_some(),
            lacks_object && !has_gap,
            is_asked(part.head),
            has_gap,
        ];
        mix([head.kind, mix(flags.map(Atom::from))])
    }
}
