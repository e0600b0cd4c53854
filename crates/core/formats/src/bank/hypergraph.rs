//! Between the banks and [`Graph`].
//!
//! A label or lemma is a concept and a property is a constant. All tops are external nodes.
//! Tokens outside the graph are left out. Nodes are numbered in the order of the sentence, so
//! whatever must not know that order has to renumber them.

use rustc_hash::FxHashMap;
use semtrans_graph::{Graph, attribute, quote, split_attribute, unquote};

use super::conllu::Id;
use super::mrp::{self, Anchor, Edge, Node, Record};
use super::{conllu, sdp};
use crate::WriteError;

/// Numbers and signs stand bare, as in AMR.
fn constant(value: &str) -> String {
    let is_number = value.ends_with(|c: char| c.is_ascii_digit()) && value.parse::<f64>().is_ok();
    if is_number || matches!(value, "+" | "-") { value.to_owned() } else { quote(value) }
}

impl Record {
    /// Node `i` of the graph is `self.nodes[i]`. The attributes of edges are left out.
    pub fn to_graph(&self) -> Graph {
        let mut graph = Graph::with_nodes(self.nodes.len());
        let numbers: FxHashMap<u64, u32> = self.nodes.iter().map(|node| node.id).zip(0..).collect();
        for (number, node) in (0..).zip(&self.nodes) {
            if let Some(label) = &node.label {
                graph.add_edge(label.clone(), [number]);
            }
            for (name, value) in node.pairs() {
                let role = name.replace(char::is_whitespace, "_");
                graph.add_edge(attribute(&role, &constant(&value)), [number]);
            }
        }
        for edge in &self.edges {
            let label = edge.label.clone().unwrap_or_default();
            graph.add_edge(label, [numbers[&edge.source], numbers[&edge.target]]);
        }
        graph.set_externals(self.tops.iter().map(|top| numbers[top]));
        graph
    }

    /// An unanchored graph.
    pub fn from_graph(graph: &Graph, id: &str) -> Result<Self, WriteError> {
        let mut record = Self::new(id, 2);
        record.tops = graph.externals().iter().map(|&top| top.into()).collect();
        record.nodes = graph.nodes().map(|id| Node { id: id.into(), ..Node::default() }).collect();
        for edge in graph.edges() {
            let node = &mut record.nodes[edge.source() as usize];
            let refuse = |cause| WriteError::new(mrp::FORMAT, format!("'{}' {cause}", edge.label));
            match (edge.targets(), split_attribute(&edge.label)) {
                ([], Some((name, value))) => node.add_property(name, &unquote(value)),
                ([], None) if node.label.is_none() => node.label = Some(edge.label.clone()),
                ([], None) => return Err(refuse("is the second concept of its node")),
                (&[target], _) => {
                    let label = Some(edge.label.clone()).filter(|label| !label.is_empty());
                    let (source, target) = (node.id, target.into());
                    record.edges.push(Edge { source, target, label, ..Edge::default() });
                }
                _ => return Err(refuse("joins more than two nodes")),
            }
        }
        Ok(record)
    }
}

impl conllu::Sentence {
    /// The graph, and for each node the position of its word, from 0. An empty node has none.
    pub fn to_graph(&self) -> (Graph, Vec<Option<usize>>) {
        let position = |row: &conllu::Row| match row.id {
            Id::Word(word) => Some(Some(word as usize - 1)),
            Id::Empty(..) => Some(None),
            Id::Range(..) => None,
        };
        let positions: Vec<_> = self.rows.iter().filter_map(position).collect();
        let record = self.to_mrp();
        (record.to_graph(), record.nodes.iter().map(|node| positions[node.id as usize]).collect())
    }

    /// Each node becomes a word, spelt as its concept.
    pub fn from_graph(graph: &Graph, id: &str) -> Result<Self, WriteError> {
        let mut record = Record::from_graph(graph, id)?;
        let (mut forms, mut from) = (Vec::new(), 0);
        for node in &mut record.nodes {
            let form = node.label.as_deref().unwrap_or(super::BLANK);
            let to = from + form.chars().count();
            node.anchors.push(Anchor { from, to });
            forms.push(form);
            from = to + 1;
        }
        record.input = Some(forms.join(" "));
        record.to_conllu()
    }
}

impl sdp::Sentence {
    /// The graph, and for each node the position of its token, from 0.
    pub fn to_graph(&self) -> (Graph, Vec<usize>) {
        let (graph, positions) = self.to_conllu().to_graph();
        (graph, positions.into_iter().flatten().collect())
    }

    /// Each node becomes a token, spelt as its concept.
    pub fn from_graph(graph: &Graph, id: &str) -> Result<Self, WriteError> {
        Ok(conllu::Sentence::from_graph(graph, id)?.to_sdp())
    }
}
