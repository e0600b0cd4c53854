//! Ordered, labelled trees: phrase trees, terms and derivations.

use serde::{Deserialize, Serialize};

use crate::Label;

/// Readers refuse deeper nesting, so that code may recurse over any tree that was read.
pub const MAX_DEPTH: usize = 500;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Tree<L = Label> {
    pub label: L,
    pub children: Vec<Tree<L>>,
}

impl<L> Tree<L> {
    pub fn new(label: impl Into<L>, children: Vec<Self>) -> Self {
        Self { label: label.into(), children }
    }

    pub fn leaf(label: impl Into<L>) -> Self {
        Self::new(label, Vec::new())
    }

    pub fn is_leaf(&self) -> bool {
        self.children.is_empty()
    }

    /// Every subtree, parents before children and left before right.
    pub fn subtrees(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let tree = pending.pop()?;
            pending.extend(tree.children.iter().rev());
            Some(tree)
        })
    }

    pub fn leaves(&self) -> impl Iterator<Item = &L> {
        self.subtrees().filter(|tree| tree.is_leaf()).map(|tree| &tree.label)
    }

    pub fn map<M>(&self, relabel: &mut impl FnMut(&L) -> M) -> Tree<M> {
        let label = relabel(&self.label);
        Tree { label, children: self.children.iter().map(|child| child.map(relabel)).collect() }
    }
}
