//! From a graph to a syntax tree: names the nodes and picks a spanning tree.
//!
//! Branches follow the order of the edges. A role is inverted only to reach a node that no forward
//! path does.

use rustc_hash::{FxHashMap, FxHashSet};
use semtrans_graph::{Edge, Graph, Node, split_attribute};
use smallvec::SmallVec;
use smol_str::{SmolStr, format_smolstr};

use super::markers;
use super::spelling::{INSTANCE, ROOT, is_atom, spell_concept, spell_literal_role, spell_role};
use super::syntax::{self, Target, Token};

/// Deeper nodes start a new part, since other readers recurse on small stacks.
const MAX_NESTING: usize = 200;

pub fn tree(graph: &Graph) -> Option<syntax::Node> {
    if graph.node_count() == 0 {
        return None;
    }
    let first_marker = graph.node_count() as Node;
    let has_hyperedges = graph.edges().iter().any(|edge| edge.nodes.len() > 2);
    let split = has_hyperedges.then(|| markers::split_hyperedges(graph));
    let graph = split.as_ref().unwrap_or(graph);

    if let &[top] = graph.externals() {
        let mut layout = Layout::new(graph, first_marker);
        let from_top = || graph.edges().iter().filter(|edge| edge.source() == top);
        layout.inverts = from_top().any(is_concept)
            || !from_top().any(|edge| edge.nodes.len() == 2 && edge.label == ROOT);
        layout.claim(top);
        let tree = layout.node(top, 1);
        if layout.placed.iter().all(|&placed| placed) {
            return Some(tree);
        }
    }
    Some(Layout::new(graph, first_marker).parts())
}

fn constant(edge: &Edge) -> Option<(&str, &str)> {
    split_attribute(&edge.label).filter(|(_, value)| edge.nodes.len() == 1 && is_atom(value))
}

fn is_concept(edge: &Edge) -> bool {
    edge.nodes.len() == 1 && constant(edge).is_none()
}

struct Layout<'a> {
    graph: &'a Graph,
    first_marker: Node,
    incidence: Vec<SmallVec<[u32; 4]>>,
    inverts: bool,
    placed: Vec<bool>,
    /// Nodes that forward edges reach from a placed node.
    claimed: Vec<bool>,
    written: Vec<bool>,
    variables: Vec<SmolStr>,
    /// How many variables begin with each letter.
    counts: FxHashMap<char, usize>,
    /// Values of constants, which no variable may equal.
    values: FxHashSet<&'a str>,
}

impl<'a> Layout<'a> {
    fn new(graph: &'a Graph, first_marker: Node) -> Self {
        Self {
            graph,
            first_marker,
            incidence: graph.incidence(),
            inverts: true,
            placed: vec![false; graph.node_count()],
            claimed: vec![false; graph.node_count()],
            written: vec![false; graph.edges().len()],
            variables: vec![SmolStr::default(); graph.node_count()],
            counts: FxHashMap::default(),
            values: graph.edges().iter().filter_map(constant).map(|(_, value)| value).collect(),
        }
    }

    fn edges_at(&self, node: Node) -> impl Iterator<Item = &'a Edge> {
        self.incidence[node as usize].iter().map(|&index| &self.graph.edges()[index as usize])
    }

    fn claim(&mut self, start: Node) {
        let mut pending = vec![start];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut self.claimed[node as usize], true) {
                let outgoing = self.edges_at(node).filter(|edge| edge.source() == node);
                pending.extend(outgoing.flat_map(Edge::targets));
            }
        }
    }

    /// Whether an edge is the first that can bring in its source, which nothing else reaches.
    fn should_invert(&self, edge: &Edge) -> bool {
        let is_claimed = |node: &Node| self.claimed[*node as usize];
        let leads_in = |other: &&Edge| other.targets().iter().any(is_claimed);
        self.inverts
            && !is_claimed(&edge.source())
            && self.edges_at(edge.source()).find(leads_in) == Some(edge)
    }

    fn fresh_variable(&mut self, letter: char) -> SmolStr {
        let count = self.counts.entry(letter).or_default();
        loop {
            *count += 1;
            let variable = match *count {
                1 => SmolStr::from_iter([letter]),
                count => format_smolstr!("{letter}{count}"),
            };
            if !self.values.contains(variable.as_str()) {
                return variable;
            }
        }
    }

    fn variable(&mut self, node: Node) -> Token {
        if self.variables[node as usize].is_empty() {
            let concept = self.edges_at(node).find(|edge| is_concept(edge));
            let letter = concept.and_then(|c| c.label.chars().find(char::is_ascii_alphabetic));
            let letter = letter.map_or('x', |letter| letter.to_ascii_lowercase());
            self.variables[node as usize] = self.fresh_variable(letter);
        }
        Token::new(self.variables[node as usize].clone())
    }

    /// The whole graph under a marker node.
    fn parts(mut self) -> syntax::Node {
        let variable = Token::new(self.fresh_variable('g'));
        let mut branches = Vec::new();
        for (place, &node) in (1..).zip(self.graph.externals()) {
            let role = format_smolstr!("{}{place}", markers::TOP);
            branches.push((Token::new(role), self.target(node, 1)));
        }
        for node in self.graph.nodes() {
            if !self.placed[node as usize] {
                branches.push((Token::new(markers::PART), self.target(node, 1)));
            }
        }
        syntax::Node { variable, concept: Some(Token::new(markers::GRAPH)), branches }
    }

    fn target(&mut self, node: Node, depth: usize) -> Target {
        if self.placed[node as usize] || depth == MAX_NESTING {
            return Target::Atom(self.variable(node));
        }
        self.claim(node);
        Target::Node(Box::new(self.node(node, depth + 1)))
    }

    fn node(&mut self, node: Node, depth: usize) -> syntax::Node {
        self.placed[node as usize] = true;
        let concept = (node >= self.first_marker).then(|| Token::new(markers::HYPEREDGE));
        let mut tree =
            syntax::Node { variable: self.variable(node), concept, branches: Vec::new() };
        for index in self.incidence[node as usize].clone() {
            let edge = &self.graph.edges()[index as usize];
            let inverted = edge.source() != node;
            if self.written[index as usize] || (inverted && !self.should_invert(edge)) {
                continue;
            }
            self.written[index as usize] = true;
            let atom = |text: SmolStr| Target::Atom(Token::new(text));
            let (role, target) = if let Some((role, value)) = constant(edge) {
                (spell_literal_role(role).into(), atom(value.into()))
            } else if let [source, target] = edge.nodes[..] {
                let role = match self.inverts {
                    true => spell_role(&edge.label, inverted),
                    false => spell_literal_role(&edge.label).into(),
                };
                (role, self.target(if inverted { source } else { target }, depth))
            } else if tree.concept.is_some() {
                (INSTANCE.into(), atom(spell_concept(&edge.label)))
            } else {
                tree.concept = Some(Token::new(spell_concept(&edge.label)));
                continue;
            };
            tree.branches.push((Token::new(role), target));
        }
        tree
    }
}
