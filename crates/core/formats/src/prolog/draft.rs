//! A graph under construction, in which an edge can still be contracted.

use semtrans_graph::{Graph, Label, Node};

#[derive(Default)]
pub struct Draft {
    nodes: Vec<DraftNode>,
}

#[derive(Default)]
struct DraftNode {
    /// Each label with its target, which a constant lacks.
    outgoing: Vec<(Label, Option<Node>)>,
    sources: Vec<Node>,
    /// Whether the edge that first leads here is contracted.
    is_merged: bool,
}

impl Draft {
    pub fn add_node(&mut self) -> Node {
        self.nodes.push(DraftNode::default());
        self.nodes.len() as Node - 1
    }

    pub fn add_edge(&mut self, source: Node, label: &str, target: Node) {
        self.nodes[source as usize].outgoing.push((label.into(), Some(target)));
        self.nodes[target as usize].sources.push(source);
    }

    pub fn add_leaf(&mut self, source: Node, label: &str) {
        let leaf = self.add_node();
        self.add_edge(source, label, leaf);
    }

    pub fn add_constant(&mut self, node: Node, label: Label) {
        self.nodes[node as usize].outgoing.push((label, None));
    }

    pub fn labels(&self, node: Node) -> impl Iterator<Item = &str> {
        self.nodes[node as usize].outgoing.iter().map(|(label, _)| label.as_str())
    }

    pub fn is_only_source(&self, source: Node, target: Node) -> bool {
        self.nodes[target as usize].sources == [source]
    }

    pub fn is_leaf(&self, node: Node) -> bool {
        let node = &self.nodes[node as usize];
        node.outgoing.is_empty() && node.sources.len() == 1
    }

    /// Makes `node` one with the node from which it hangs, in the finished graph.
    pub fn merge_upwards(&mut self, node: Node) {
        self.nodes[node as usize].is_merged = true;
    }

    /// Numbers nodes and edges depth first, as they would be written.
    pub fn into_graph(mut self, top: Node) -> Graph {
        let mut graph = Graph::with_nodes(1);
        graph.set_externals([0]);
        let mut numbers = vec![None; self.nodes.len()];
        let mut edges_of = |node: Node| {
            let draft = &mut self.nodes[node as usize];
            (std::mem::take(&mut draft.outgoing).into_iter().rev(), draft.is_merged)
        };
        let mut pending: Vec<_> = edges_of(top).0.map(|edge| (0, edge)).collect();
        while let Some((source, (label, target))) = pending.pop() {
            let Some(target) = target else {
                graph.add_edge(label, [source]);
                continue;
            };
            let (edges, is_merged) = edges_of(target);
            let number = &mut numbers[target as usize];
            let is_contracted = is_merged && number.is_none();
            let number =
                *number.get_or_insert_with(|| if is_merged { source } else { graph.add_node() });
            if !is_contracted {
                graph.add_edge(label, [source, number]);
            }
            pending.extend(edges.map(|edge| (number, edge)));
        }
        graph
    }
}
