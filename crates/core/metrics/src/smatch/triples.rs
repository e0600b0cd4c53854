//! A graph as Smatch sees it: case and quotes do not count, and `:mod` inverts `:domain`.

use std::ops::Range;

use rustc_hash::FxHashMap;
use semtrans_graph::{Edge, Graph, Label, Nodes, attribute, split_attribute, unquote};
use smol_str::StrExt;

/// Triples can match if they are of one kind.
#[derive(PartialEq, Eq, Hash)]
enum Kind {
    Edge { label: Label, arity: usize },
    External { position: usize },
}

/// Numbers the kinds of triples in a pair of graphs.
pub struct Labels(FxHashMap<Kind, u32>);

impl Labels {
    pub fn with_capacity(edges: usize) -> Self {
        Self(FxHashMap::with_capacity_and_hasher(edges + 1, Default::default()))
    }

    fn number(&mut self, kind: Kind) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(kind).or_insert(next)
    }

    fn normalise(&mut self, edge: &Edge) -> Edge<u32> {
        let (mut label, mut nodes) = (plain(&edge.label), Nodes::from_slice(&edge.nodes));
        if label == "mod" && nodes.len() == 2 {
            label = Label::new_inline("domain");
            nodes.reverse();
        }
        Edge { label: self.number(Kind::Edge { label, arity: nodes.len() }), nodes }
    }
}

fn plain(label: &Label) -> Label {
    let unquoted = match split_attribute(label) {
        Some((role, value)) if value.starts_with('"') => &attribute(role, &unquote(value)),
        _ => label,
    };
    match unquoted.is_ascii() {
        true => unquoted.to_ascii_lowercase_smolstr(),
        false => unquoted.to_lowercase().into(),
    }
}

pub struct Triples {
    pub node_count: usize,
    /// Sorted, each with the number of times that the graph has it.
    pub distinct: Vec<(Edge<u32>, u32)>,
    pub total: usize,
    /// For each label, where its triples start.
    starts: Vec<usize>,
}

impl Triples {
    pub fn new(graph: &Graph, labels: &mut Labels) -> Self {
        let total = graph.edges().len() + graph.externals().len();
        let mut distinct = Vec::with_capacity(total);
        distinct.extend(graph.edges().iter().map(|edge| (labels.normalise(edge), 1)));
        distinct.extend(graph.externals().iter().enumerate().map(|(position, &node)| {
            let label = labels.number(Kind::External { position });
            (Edge { label, nodes: Nodes::from_slice(&[node]) }, 1)
        }));
        distinct.sort_unstable();
        distinct.dedup_by(|(next, _), (kept, copies)| {
            *copies += u32::from(next == kept);
            next == kept
        });
        let mut starts = Vec::with_capacity(labels.0.len() + 1);
        for (at, (edge, _)) in distinct.iter().enumerate() {
            starts.resize(edge.label as usize + 1, at);
        }
        Self { node_count: graph.node_count(), distinct, total, starts }
    }

    pub fn with_label(&self, label: u32) -> Range<usize> {
        let start = |at: usize| self.starts.get(at).copied().unwrap_or(self.distinct.len());
        start(label as usize)..start(label as usize + 1)
    }

    /// How many pairs of a triple here and a triple there are of one kind.
    pub fn pairings(&self, other: &Self) -> usize {
        self.distinct.iter().map(|(edge, _)| other.with_label(edge.label).len()).sum()
    }

    pub fn is_isomorphic(&self, other: &Self) -> bool {
        let labels = |(edge, copies): &(Edge<u32>, u32)| (edge.label, *copies);
        self.total == other.total
            && self.starts == other.starts
            && self.graph(labels).is_isomorphic(&other.graph(labels))
    }

    fn graph<L>(&self, label: impl Fn(&(Edge<u32>, u32)) -> L) -> Graph<L> {
        let mut graph = Graph::with_nodes(self.node_count);
        for triple in &self.distinct {
            graph.add_edge(label(triple), triple.0.nodes.iter().copied());
        }
        graph
    }
}
