//! What a scheme says of the nodes of a graph, as labels and as hashes.

use semtrans_graph::Label;

use super::network::Network;
use super::spanning::Skeleton;

/// Each node is labelled in several *views*, from the finest, which names its predicate, to the
/// coarsest, which only gives its class.
pub const VIEWS: usize = 4;

pub type Views = [Label; VIEWS];

/// Hashes of what tells where a node stands among its siblings.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cues {
    pub role: u64,
    pub class: u64,
    pub word: u64,
    pub state: u64,
    /// The function words among its children.
    pub marker: u64,
    pub size: u64,
}

/// What the aligner needs to know of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Nature {
    #[default]
    Plain,
    Pronoun,
    Negation,
    Prefix,
    /// A tensed verb, or another predicate in its place.
    Finite {
        is_question: bool,
    },
}

/// What a scheme says of one node.
#[derive(Clone, Debug, Default)]
pub struct Description {
    /// The node as the input names it.
    pub name: Label,
    /// Empty for a predicate of the grammar's own, such as a pronoun or a construction.
    pub lemma: Label,
    /// What decides the form of its word: in full, and then only the inflection.
    pub tags: [Label; 2],
    /// The label of its link to its parent.
    pub link: Views,
    /// Its label as a terminal, or as the nonterminal at a rule's root.
    pub head: Views,
    /// Its label as any other nonterminal.
    pub kind: Views,
    pub cues: Cues,
    pub nature: Nature,
    pub is_subject: bool,
    /// The particles and prepositions that its predicate selects, joined by `-`.
    pub particles: Label,
}

/// A network with its skeleton, and the description of the sentence and of each vertex in order.
pub type Analysis = (Network, Skeleton, Vec<Description>);

/// FNV-1a. Saved weights are found by these hashes, so they must never change.
pub fn cue(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

/// A hash of two hashes in their order.
pub fn mixed(first: u64, second: u64) -> u64 {
    let product =
        (first.rotate_left(23) ^ second).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

/// The parts that are not empty, with spaces between.
pub fn joined(parts: &[&str]) -> Label {
    let mut label = smol_str::SmolStrBuilder::new();
    for (index, part) in parts.iter().filter(|part| !part.is_empty()).enumerate() {
        label.push_str(if index == 0 { "" } else { " " });
        label.push_str(part);
    }
    label.finish()
}

pub fn flag(is_set: bool, name: &str) -> &str {
    if is_set { name } else { "" }
}
