//! A subgraph that may be a word, and its canonical form.

use semtrans_chart::NodeSet;

use crate::atom::{Atom, mix, multiset};
use crate::meaning::{Meaning, Node};

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub nodes: NodeSet,
    /// The node whose lemma the word is made from, or else the head.
    pub main: usize,
    /// The canonical form, and the same without lemmas and constants.
    pub word: Atom,
    pub class: Atom,
}

impl Leaf {
    pub fn new(meaning: &Meaning, nodes: NodeSet) -> Self {
        let strength = |&at: &usize| {
            let node = &meaning.nodes[at];
            (node.is_open_class, !node.lemma.is_empty(), std::cmp::Reverse(node.word))
        };
        let main = nodes.iter().max_by_key(strength).filter(|main| strength(main).1);
        Self {
            nodes,
            main: main.unwrap_or(nodes.first()),
            word: canonical(meaning, nodes, |node| node.word),
            class: canonical(meaning, nodes, |node| node.class),
        }
    }

    pub fn contexts(&self, meaning: &Meaning) -> [Atom; 3] {
        let length = meaning.nodes[self.main].lemma.len().min(9) as Atom;
        [self.class, mix([self.class, length]), mix([self.word])]
    }
}

/// The multiset of the nodes' labels, each with its neighbours two links deep.
fn canonical(meaning: &Meaning, nodes: NodeSet, label: impl Fn(&Node) -> Atom) -> Atom {
    if nodes.len() == 1 {
        return label(&meaning.nodes[nodes.first()]);
    }
    let with_neighbours = |at: usize, inner: &dyn Fn(usize) -> Atom| {
        let ends = meaning.nodes[at].links.iter().filter(|end| nodes.contains(end.other));
        mix([inner(at), multiset(ends.map(|end| mix([end.label, inner(end.other)])))])
    };
    let near = |at| with_neighbours(at, &|at| label(&meaning.nodes[at]));
    multiset(nodes.iter().map(|at| with_neighbours(at, &near)))
}
