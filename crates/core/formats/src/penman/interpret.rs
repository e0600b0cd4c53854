//! From the syntax tree to the graph. Nodes and edges keep their written order.

use rustc_hash::FxHashMap;
use semtrans_graph::{self as graph, Graph, attribute};
use semtrans_text::SyntaxError;

use super::markers;
use super::spelling::{INSTANCE, ROOT, read_concept, uninverted};
use super::syntax::{Node, Target};
use crate::percent;

pub fn graph(top: &Node, text: &str) -> Result<Graph, SyntaxError> {
    let mut nodes = Vec::new();
    collect(top, &mut nodes);
    let (mut nodes, markers): (Vec<&Node>, Vec<&Node>) =
        nodes.into_iter().partition(|node| !is_marker(node));
    let first_marker = nodes.len();
    nodes.extend(&markers);

    let mut numbers = FxHashMap::default();
    for (number, Node { variable, .. }) in (0..).zip(&nodes) {
        if numbers.insert(variable.text.as_str(), number).is_some() {
            let cause = format!("the variable '{}' is declared twice", variable.text);
            return Err(SyntaxError::at(text, variable.offset, cause));
        }
    }
    let mut builder = Builder { graph: Graph::with_nodes(nodes.len()), numbers, inverts: true };
    builder.inverts = top.concept.is_some()
        || !top.branches.iter().any(|(role, to)| role.text == ROOT && builder.node(to).is_some());
    builder.graph.set_externals([builder.numbers[top.variable.text.as_str()]]);
    builder.add_edges(top);

    let Some(marker) = markers.first() else { return Ok(builder.graph) };
    markers::resolve(&builder.graph, first_marker as graph::Node).ok_or_else(|| {
        let cause = "a %graph or %hyperedge node has roles that do not belong to it";
        SyntaxError::at(text, marker.variable.offset, cause)
    })
}

fn collect<'a>(node: &'a Node, nodes: &mut Vec<&'a Node>) {
    nodes.push(node);
    for (_, target) in &node.branches {
        if let Target::Node(child) = target {
            collect(child, nodes);
        }
    }
}

fn is_marker(node: &Node) -> bool {
    let concept = node.concept.as_ref().map(|concept| concept.text.as_str());
    matches!(concept, Some(markers::GRAPH | markers::HYPEREDGE))
}

struct Builder<'a> {
    graph: Graph,
    numbers: FxHashMap<&'a str, graph::Node>,
    /// Whether `-of` turns a role around.
    inverts: bool,
}

impl Builder<'_> {
    fn node(&self, target: &Target) -> Option<graph::Node> {
        let variable = match target {
            Target::Node(node) => &node.variable,
            Target::Atom(atom) => atom,
        };
        self.numbers.get(variable.text.as_str()).copied()
    }

    fn add_edges(&mut self, node: &Node) {
        let here = self.numbers[node.variable.text.as_str()];
        if let Some(concept) = node.concept.as_ref().filter(|_| !is_marker(node)) {
            self.graph.add_edge(read_concept(&concept.text), [here]);
        }
        for (role, target) in &node.branches {
            let role = role.text.as_str();
            match (target, self.node(target)) {
                (Target::Atom(concept), _) if role == INSTANCE => {
                    self.graph.add_edge(read_concept(&concept.text), [here]);
                }
                (Target::Atom(value), None) => {
                    self.graph.add_edge(attribute(&percent::decode(role), &value.text), [here]);
                }
                (_, there) => {
                    let there = there.unwrap_or(here);
                    let (role, ends) = match uninverted(role).filter(|_| self.inverts) {
                        Some(role) => (role, [there, here]),
                        None => (role, [here, there]),
                    };
                    self.graph.add_edge(percent::decode(role), ends);
                }
            }
            if let Target::Node(child) = target {
                self.add_edges(child);
            }
        }
    }
}
