//! From a graph to the tree of labelled nodes that rules are matched against.

mod bank;
mod clause;
mod description;
mod dmrs;
mod erg;
mod network;
mod spanning;

use semtrans_graph::{Graph, Label};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub use self::description::{Cues, Description, Nature, VIEWS, cue, mixed};
use self::network::Network;
use crate::sets::{self, Set};

/// The conventions that a graph follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Scheme {
    Dmrs,
    /// One node for each word, as in CoNLL-U and SDP.
    Dependencies,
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
