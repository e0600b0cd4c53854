//! Hyperedge replacement with labelled nodes, as in Bolinas.
//!
//! The label of a node without one is the empty string.

use semtrans_forest::Derivation;
use semtrans_formats::bolinas;
use semtrans_grammar::Fragment;
use semtrans_graph::{Graph, Label, Node};
use semtrans_text::SyntaxError;

use super::{Image, Input, Steps, Token};

#[derive(Clone, Debug, PartialEq)]
pub struct Replacement {
    pub fragment: Fragment<Label>,
    pub node_labels: Vec<Label>,
}

pub fn parse(text: &str) -> Result<(Graph, Vec<Label>), SyntaxError> {
    let (graph, labels) = bolinas::parse_with_node_labels(text)?;
    Ok((graph, labels.into_iter().map(Option::unwrap_or_default).collect()))
}

pub fn read(text: &str, ignore_node_labels: bool) -> Result<Input, SyntaxError> {
    let (graph, mut labels) = parse(text)?;
    if ignore_node_labels {
        labels.fill(Label::default());
    }
    Ok(Input::Graph(fold_labels(&graph, &labels), labels))
}

/// Gives each edge the labels of its nodes as well, so that matching edges matches nodes.
pub fn fold_labels(graph: &Graph, labels: &[Label]) -> Graph<Token> {
    let mut folded = Graph::with_nodes(graph.node_count());
    for edge in graph.edges() {
        let on = labels_of(&edge.nodes, labels);
        let label = if on.iter().all(Label::is_empty) {
            edge.label.clone()
        } else {
            format!("{} on the nodes .{}", edge.label, on.join(" .")).into()
        };
        folded.add_edge(Token::Edge(label), edge.nodes.iter().copied());
    }
    folded.set_externals(graph.externals().iter().copied());
    folded
}

pub fn labels_of(nodes: &[Node], labels: &[Label]) -> Vec<Label> {
    nodes.iter().map(|&node| labels[node as usize].clone()).collect()
}

pub fn evaluate(derivation: &Derivation, side: usize, steps: Steps) -> Option<String> {
    let replacement = |step: &Derivation| match &steps(step.edge).0[side] {
        Image::Hyper(replacement) => Some(replacement),
        _ => None,
    };
    let mut graph: Graph = Graph::with_nodes(replacement(derivation)?.fragment.rank());
    graph.set_externals(graph.nodes());
    let mut labels = vec![Label::default(); graph.node_count()];
    let mut pending = vec![(derivation, graph.nodes().collect())];
    while let Some((step, at)) = pending.pop() {
        let (at, Replacement { fragment, node_labels }): (semtrans_graph::Nodes, _) =
            (at, replacement(step)?);
        let holes = fragment.attach(&mut graph, &at, Label::clone);
        for (node, label) in (0..).zip(node_labels) {
            match fragment.terminals.externals().iter().position(|&external| external == node) {
                Some(_) if label.is_empty() => {}
                Some(position) => labels[at[position] as usize] = label.clone(),
                None => labels.push(label.clone()),
            }
        }
        pending.extend(step.children.iter().zip(holes).rev());
    }
    Some(with_node_labels(&bolinas::write(&graph).ok()?, labels))
}

/// Adds each label to the first mention of its node, which the writer calls `n7.` or `n7.*1`.
fn with_node_labels(text: &str, mut labels: Vec<Label>) -> String {
    let mut label = |word: &str| {
        let (id, rest) = word.split_once('.')?;
        let node: usize = id.trim_start_matches('(').strip_prefix('n')?.parse().ok()?;
        Some(format!("{id}.{}{rest}", std::mem::take(labels.get_mut(node)?)))
    };
    text.split(' ').map(|word| label(word).unwrap_or(word.into())).collect::<Vec<_>>().join(" ")
}
