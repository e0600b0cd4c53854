//! Finds the small subgraphs that one word stands for, such as the three nodes of "here", by their
//! canonical forms (Lo et al. 2022, section 3.3.2).

use rustc_hash::FxHashSet;
use semtrans_chart::NodeSet;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::atom::{Atom, multiset};
use crate::leaf::Leaf;
use crate::meaning::Meaning;
use crate::odds::Odds;

/// The most subgraphs of one graph that are looked at.
const WORK: usize = 4000;

fn bag(meaning: &Meaning, nodes: NodeSet) -> Atom {
    multiset(nodes.iter().map(|at| meaning.nodes[at].class))
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Subgraphs {
    /// The bags of classes of the known subgraphs' connected parts, which bound the search.
    #[serde(serialize_with = "crate::sorted::set")]
    bags: FxHashSet<Atom>,
    /// The known canonical forms, with and without lemmas.
    #[serde(serialize_with = "crate::sorted::set")]
    forms: FxHashSet<Atom>,
    odds: Odds,
}

impl Subgraphs {
    /// `is_productive` says that the subgraph is a word whatever its lemma.
    pub fn add(&mut self, meaning: &Meaning, leaf: &Leaf, is_productive: bool) {
        if self.forms.insert(if is_productive { leaf.class } else { leaf.word }) {
            let parts = connected(meaning, leaf.nodes, |_| true);
            self.bags.extend(parts.into_iter().map(|part| bag(meaning, part)));
        }
    }

    /// Counts which of the graph's known subgraphs are among its `words`.
    pub fn observe(&mut self, meaning: &Meaning, words: &[NodeSet]) {
        for leaf in self.find(meaning) {
            self.odds.add(leaf.contexts(meaning), words.contains(&leaf.nodes));
        }
    }

    fn find(&self, meaning: &Meaning) -> Vec<Leaf> {
        let sets = connected(meaning, meaning.all(), |set| self.bags.contains(&bag(meaning, set)));
        let leaves = sets.into_iter().map(|set| Leaf::new(meaning, set));
        leaves.filter(|l| self.forms.contains(&l.word) || self.forms.contains(&l.class)).collect()
    }

    /// Every node and every known subgraph, each with the log probability that it is a word.
    pub fn leaves(&self, meaning: &Meaning) -> Vec<(Leaf, f32)> {
        let alone = |at| (Leaf::new(meaning, NodeSet::of(at)), 0.0f32);
        let mut leaves: Vec<_> = (0..meaning.nodes.len()).map(alone).collect();
        for leaf in self.find(meaning) {
            let probability = self.odds.estimate(leaf.contexts(meaning), 0.5);
            let share = (1.0 - probability).ln() / leaf.nodes.len() as f32;
            leaf.nodes.iter().for_each(|at| leaves[at].1 = leaves[at].1.min(share));
            leaves.push((leaf, probability.ln()));
        }
        leaves
    }
}

/// The connected subsets of `within` that have several nodes and grow through allowed ones.
fn connected(
    meaning: &Meaning,
    within: NodeSet,
    is_allowed: impl Fn(NodeSet) -> bool,
) -> Vec<NodeSet> {
    let mut sets: SmallVec<[NodeSet; 64]> = within.iter().map(NodeSet::of).collect();
    let mut seen = FxHashSet::default();
    let mut next = 0;
    while let Some(&set) = sets.get(next).filter(|_| sets.len() < WORK) {
        next += 1;
        let grown = (meaning.around(set) & within).iter().map(|node| set | NodeSet::of(node));
        sets.extend(grown.filter(|&set| is_allowed(set) && seen.insert(set)));
    }
    sets[within.len()..].to_vec()
}
