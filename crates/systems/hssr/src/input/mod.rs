//! From a graph to the tree of labelled nodes that rules are matched against.

mod bank;
mod clause;
mod dmrs;
mod erg;
mod network;
mod spanning;

use semtrans_graph::{Graph, Label};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use self::network::Network;
use self::spanning::Skeleton;
use crate::sets::{self, Set};

/// Each node is labelled in several *views*, from the finest, which names its predicate, to the
/// coarsest, which only gives its class.
pub const VIEWS: usize = 4;
pub type Views = [Label; VIEWS];

/// The conventions that a graph follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Scheme {
    Dmrs,
    /// One node for each word, as in CoNLL-U and SDP.
    Dependencies,
}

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

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub about: Description,
    /// The plain label of its link to its parent, after `^` if the link points at the parent.
    pub role: Label,
    pub children: SmallVec<[usize; 4]>,
    /// Its number in the caller's graph.
    pub origin: Option<usize>,
    /// The edges of the caller's graph that it accounts for, and that of the link to its parent.
    pub edges: SmallVec<[usize; 8]>,
    pub link_edge: Option<usize>,
    /// The number of nodes in its subtree.
    pub size: usize,
}

impl Node {
    pub fn all(&self) -> Set {
        sets::full(self.children.len())
    }

    pub fn children_in(&self, set: Set) -> impl Iterator<Item = usize> + Clone {
        sets::members(set).map(|member| self.children[member])
    }
}

/// Each node comes after its parent. Node 0 stands for the sentence: it gives the final
/// punctuation, and has the graph's components as its children.
pub struct Tree {
    pub nodes: Vec<Node>,
}

/// A network with its skeleton, and the description of the sentence and of each vertex in order.
type Analysis = (Network, Skeleton, Vec<Description>);

impl Tree {
    pub fn new(graph: &Graph, scheme: Scheme) -> Self {
        let (network, skeleton, descriptions) = match scheme {
            Scheme::Dmrs => dmrs::analyse(Network::new(graph)),
            Scheme::Dependencies => bank::analyse(Network::new(graph)),
        };
        let mut numbers = vec![0; network.vertices.len()];
        skeleton.order.iter().zip(1..).for_each(|(&vertex, number)| numbers[vertex] = number);
        let renumbered = |vertices: &[usize]| vertices.iter().map(|&v| numbers[v]).collect();
        let sizes = skeleton.totals(|_| 1);

        let mut nodes: Vec<Node> =
            descriptions.into_iter().map(|about| Node { about, ..Node::default() }).collect();
        (nodes[0].children, nodes[0].size) = (renumbered(&skeleton.roots), nodes.len());
        let mut is_cut = vec![true; network.links.len()];
        for (node, &vertex) in nodes[1..].iter_mut().zip(&skeleton.order) {
            let place = &skeleton.places[vertex];
            node.role = skeleton.role(&network, vertex).into();
            node.children = renumbered(&place.children);
            node.origin = Some(network.vertices[vertex].origin);
            node.edges = network.vertices[vertex].edges.clone();
            node.link_edge = place.link.map(|link| network.links[link].edge);
            node.size = sizes[vertex];
            node.about.cues.size = size_class(node.size);
            place.link.into_iter().for_each(|link| is_cut[link] = false);
        }
        for (link, _) in network.links.iter().zip(is_cut).filter(|(_, is_cut)| *is_cut) {
            nodes[numbers[link.from]].edges.push(link.edge);
        }
        Self { nodes }
    }
}

fn size_class(size: usize) -> u64 {
    [2, 3, 4, 6, 10, 16].iter().take_while(|&&bound| bound <= size).count() as u64
}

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
fn joined(parts: &[&str]) -> Label {
    let mut label = smol_str::SmolStrBuilder::new();
    for (index, part) in parts.iter().filter(|part| !part.is_empty()).enumerate() {
        label.push_str(if index == 0 { "" } else { " " });
        label.push_str(part);
    }
    label.finish()
}

fn flag(is_set: bool, name: &str) -> &str {
    if is_set { name } else { "" }
}
