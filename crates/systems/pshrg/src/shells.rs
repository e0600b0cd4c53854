//! Saves the shells as lists, since reading a tree by recursion has no limit on its depth.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use semtrans_graph::{Label, MAX_DEPTH, Tree};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serializer};

pub type Shells = IndexSet<Tree, FxBuildHasher>;

/// Each node's label and number of children, parents first.
type Nodes = Vec<(Label, usize)>;

pub fn serialize<S: Serializer>(shells: &Shells, serializer: S) -> Result<S::Ok, S::Error> {
    let node = |tree: &Tree| (tree.label.clone(), tree.children.len());
    serializer.collect_seq(shells.iter().map(|shell| Nodes::from_iter(shell.subtrees().map(node))))
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Shells, D::Error> {
    let lists = Vec::<Nodes>::deserialize(deserializer)?;
    // A word lies one level below the deepest bracket.
    let shells = lists.into_iter().map(|nodes| tree(&mut nodes.into_iter(), MAX_DEPTH + 1));
    shells.collect::<Option<_>>().ok_or_else(|| Error::custom("a tree is cut off or too deep"))
}

fn tree(nodes: &mut impl Iterator<Item = (Label, usize)>, levels: usize) -> Option<Tree> {
    let ((label, children), levels) = (nodes.next()?, levels.checked_sub(1)?);
    Some(Tree::new(label, (0..children).map(|_| tree(nodes, levels)).collect::<Option<_>>()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_that_is_too_deep_or_cut_off_is_refused() {
        let loads = |nodes: Nodes| {
            let bytes = postcard::to_stdvec(&vec![nodes]).unwrap();
            deserialize(&mut postcard::Deserializer::from_bytes(&bytes)).is_ok()
        };
        let chain = |depth| (0..=depth).map(|at| ("x".into(), usize::from(at < depth))).collect();
        assert!(loads(chain(MAX_DEPTH)) && !loads(chain(100_000)));
        assert!(!loads(vec![("x".into(), usize::MAX)]));
    }
}
