//! A DMRS as the grammar sees it: without covert quantifiers, and numbered from the top down in a
//! way that owes nothing to the numbering of the input.

mod context;
mod part;
mod predicate;
mod ranking;

use semtrans_chart::NodeSet;
use semtrans_formats::delphin::{self, Dmrs, Post};
use semtrans_graph::{Graph, Label};
use smallvec::SmallVec;

pub use self::context::{Context, Mood};
pub use self::part::{Join, Part};
use self::predicate::{Surface, is_covert_quantifier};
use crate::GenerateError;
use crate::atom::{Atom, atom, mix, multiset};

/// The most nodes that a graph may have, covert quantifiers aside.
pub const MAX_NODES: usize = NodeSet::CAPACITY;
/// The most links that a graph may have.
pub const MAX_LINKS: usize = 4 * MAX_NODES;

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: Label,
    /// The constant argument, or else the predicate's lemma. Empty for most abstract predicates.
    pub lemma: Label,
    pub has_constant: bool,
    pub is_open_class: bool,
    /// The input's node, then those of its covert quantifiers.
    pub origins: SmallVec<[u32; 2]>,
    /// From fine to coarse: the predicate with its constant,
    pub word: Atom,
    /// the predicate,
    pub predicate: Atom,
    /// the predicate without an open-class lemma,
    pub class: Atom,
    /// and the node's type: its part of speech or sort.
    pub kind: Atom,
    pub sense: Atom,
    /// The particles and prepositions that the sense names.
    pub particles: SmallVec<[Atom; 2]>,
    pub is_instance: bool,
    pub properties: Atom,
    /// With aspect and mood.
    pub tense: Atom,
    pub force: Atom,
    pub is_question: bool,
    pub agreement: Atom,
    pub quantifier: Atom,
    pub links: SmallVec<[End; 4]>,
    pub neighbours: NodeSet,
    pub context: Context,
}

/// A link as one of its ends sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    pub other: usize,
    pub outgoing: bool,
    pub role: Role,
    pub post: Post,
    /// The role, post and direction.
    pub label: Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Modifier,
    Restriction,
    /// `ARG1` is 1, and so on. Other roles count as the second argument.
    Argument(u8),
}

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

impl Node {
    fn new(node: &delphin::Node, origin: usize) -> Self {
        let surface = Surface::of(&node.predicate);
        let values = |names: &[&str]| {
            let named = node.properties.iter().filter(|(name, _)| names.contains(&name.as_str()));
            multiset(named.map(|(name, value)| mix([atom(name), atom(value)])))
        };
        let (tense, force) = (values(&["TENSE", "PERF", "PROG", "MOOD"]), values(&["SF"]));
        let agreement = values(&["PERS", "NUM"]);
        let properties = mix([tense, force, agreement, values(&["GEND", "PT", "IND"])]);
        let name = atom(&node.predicate);
        let (predicate, class) = match surface {
            Some(surface) if surface.is_open_class() => {
                (name, mix([atom(surface.pos), atom(surface.sense)]))
            }
            // Properties are all that tells one pronoun from another.
            None if node.predicate == "pron" => (
                mix([name, agreement, values(&["GEND", "PT"])]),
                mix([name, (node.property("PT") == Some("zero")).into()]),
            ),
            _ => (name, name),
        };
        let lemma = node.carg.as_deref().or(surface.map(|surface| surface.lemma)).unwrap_or("");
        Self {
            name: node.predicate.clone(),
            lemma: spaced(lemma),
            has_constant: node.carg.is_some(),
            is_open_class: node.carg.is_some() || surface.is_some_and(|s| s.is_open_class()),
            origins: smallvec::smallvec![origin as u32],
            word: node.carg.as_ref().map_or(predicate, |carg| mix([predicate, atom(carg)])),
            predicate,
            class,
            kind: atom(surface.map_or(node.sort.as_deref().unwrap_or("q"), |surface| surface.pos)),
            sense: surface.map_or(0, |surface| atom(surface.sense)),
            particles: surface
                .iter()
                .flat_map(|surface| surface.sense.split('-'))
                .map(atom)
                .collect(),
            is_instance: node.sort.as_deref() == Some("x"),
            properties,
            tense,
            force,
            is_question: node.property("SF") == Some("ques"),
            agreement,
            ..Self::default()
        }
    }

    fn add_link(&mut self, link: &delphin::Link, other: usize, outgoing: bool) {
        let role = match link.role.as_str() {
            "MOD" => Role::Modifier,
            "RSTR" => Role::Restriction,
            role => Role::Argument(role.trim_start_matches("ARG").parse().unwrap_or(2)),
        };
        let label = mix([atom(&link.role), link.post as Atom, outgoing.into()]);
        self.links.push(End { other, outgoing, role, post: link.post, label });
        self.neighbours.insert(other);
    }

    pub fn argument(&self, number: u8) -> Option<&End> {
        self.links.iter().find(|end| end.outgoing && end.role == Role::Argument(number))
    }
}

impl End {
    pub fn is_scopal(&self) -> bool {
        matches!(self.post, Post::H | Post::Heq)
    }
}

/// A lemma with single spaces between its words, for which a plus sign stands between letters.
fn spaced(lemma: &str) -> Label {
    let characters: SmallVec<[char; 32]> = lemma.trim().chars().collect();
    let is_letter = |at: usize| characters.get(at).is_some_and(|c| c.is_alphabetic() || *c == '.');
    (characters.iter().enumerate())
        .map(|(at, &character)| match character {
            '+' | '_' if is_letter(at.wrapping_sub(1)) && is_letter(at + 1) => ' ',
            '’' => '\'',
            _ if character.is_whitespace() || character.is_control() => ' ',
            _ => character,
        })
        .collect()
}
