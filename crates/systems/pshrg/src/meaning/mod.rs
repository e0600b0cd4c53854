//! A DMRS as the grammar sees it: without covert quantifiers, and numbered from the top down in a
//! way that owes nothing to the numbering of the input.

mod context;
mod node;
mod part;
mod predicate;
mod ranking;

use semtrans_chart::NodeSet;
use semtrans_formats::delphin::{self, Dmrs};
use semtrans_graph::Graph;

pub use self::node::{Mood, Node, Role};
pub use self::part::{Join, Part};
use self::predicate::is_covert_quantifier;
use crate::GenerateError;
use crate::atom::{atom, multiset};
use crate::limits::{MAX_LINKS, MAX_NODES};

#[derive(Clone, Debug)]
pub struct Meaning {
    /// Governors come before their dependents, so a set's lowest node is its head.
    pub nodes: Vec<Node>,
    pub top: Option<usize>,
    pub index: Option<usize>,
    /// Whether the speaker or the hearer is mentioned, which says something about style.
    pub is_personal: bool,
}

impl Meaning {
    pub fn new(graph: &Graph) -> Result<Self, GenerateError> {
        let dmrs = Dmrs::from_graph(graph)?;
        let hosts = hosts(&dmrs);
        let mut kept: Vec<usize> = (0..hosts.len()).filter(|&at| hosts[at] == at).collect();
        if kept.is_empty() {
            return Err(GenerateError::Empty);
        }
        if kept.len() > MAX_NODES || dmrs.links.len() > MAX_LINKS {
            return Err(GenerateError::TooLarge { nodes: kept.len(), links: dmrs.links.len() });
        }
        let canonical = graph.canonical_numbering();
        kept.sort_unstable_by_key(|&at| canonical[at]);
        let (kept, parents) = ranking::rank(&dmrs, &kept);

        let mut numbers = vec![0; hosts.len()];
        kept.iter().enumerate().for_each(|(number, &at)| numbers[at] = number);
        let mut nodes: Vec<Node> = kept.iter().map(|&at| Node::new(&dmrs.nodes[at], at)).collect();
        for link in &dmrs.links {
            let to = numbers[link.to];
            if link.role == "RSTR" {
                let quantifier = atom(&dmrs.nodes[link.from].predicate);
                nodes[to].quantifier = multiset([nodes[to].quantifier, quantifier]);
            }
            if hosts[link.from] != link.from {
                nodes[to].origins.push(link.from as u32);
            } else if link.from != link.to {
                let from = numbers[link.from];
                nodes[from].add_link(link, to, true);
                nodes[to].add_link(link, from, false);
            }
        }
        for node in &mut nodes {
            node.links.sort_unstable_by_key(|end| (end.other, end.label));
        }
        context::fill(&mut nodes, &parents);
        let number = |at: usize| numbers[hosts[at]];
        let is_personal = |node: &delphin::Node| matches!(node.property("PERS"), Some("1" | "2"));
        Ok(Self {
            nodes,
            top: dmrs.top.map(number),
            index: dmrs.index.map(number),
            is_personal: dmrs.nodes.iter().any(is_personal),
        })
    }

    pub fn all(&self) -> NodeSet {
        (0..self.nodes.len()).collect()
    }

    /// The nodes outside `set` that have a link with it.
    pub fn around(&self, set: NodeSet) -> NodeSet {
        set.iter().fold(set, |all, node| all | self.nodes[node].neighbours) - set
    }

    /// For each node, those with which it may form a constituent: its neighbours, and the subjects
    /// of its clausal arguments, as in "can you" and "expect him".
    pub fn partners(&self) -> Vec<NodeSet> {
        let mut partners: Vec<NodeSet> = self.nodes.iter().map(|node| node.neighbours).collect();
        for (at, node) in self.nodes.iter().enumerate() {
            for raised in node.context.raised.iter() {
                partners[at].insert(raised);
                partners[raised].insert(at);
            }
        }
        partners
    }

    /// The node `at`, or a blank one.
    pub fn node_or_blank(&self, at: Option<usize>) -> &Node {
        static BLANK: std::sync::LazyLock<Node> = std::sync::LazyLock::new(Node::default);
        at.map_or(&BLANK, |at| &self.nodes[at])
    }

    /// For each edge of `graph`, which this was made from, the nodes at its ends.
    pub fn edge_ends(&self, graph: &Graph) -> Vec<NodeSet> {
        let mut numbers = vec![0; graph.node_count()];
        for (number, node) in self.nodes.iter().enumerate() {
            node.origins.iter().for_each(|&origin| numbers[origin as usize] = number);
        }
        let ends = graph.edges().iter().map(|edge| edge.nodes.iter().map(|&n| numbers[n as usize]));
        ends.map(Iterator::collect).collect()
    }
}

/// For each node, the one that it is folded into: itself, unless it is a covert quantifier that
/// does nothing but restrict another.
fn hosts(dmrs: &Dmrs) -> Vec<usize> {
    let mut degrees = vec![0; dmrs.nodes.len()];
    dmrs.links.iter().flat_map(|link| [link.from, link.to]).for_each(|end| degrees[end] += 1);
    let is_covert = |at: usize| is_covert_quantifier(&dmrs.nodes[at].predicate);
    let mut hosts: Vec<usize> = (0..dmrs.nodes.len()).collect();
    for link in dmrs.links.iter().filter(|link| link.role == "RSTR") {
        if is_covert(link.from) && !is_covert(link.to) && degrees[link.from] == 1 {
            hosts[link.from] = link.to;
        }
    }
    hosts
}
