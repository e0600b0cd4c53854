//! Sentences paired with graphs, over interned symbols.

use std::collections::VecDeque;

use semtrans_graph::{Graph, Node, Symbol, SymbolTable, Tree};

/// No rules are learned from a larger graph, so that a set of its edges fits a `u128`.
pub const MAX_EDGES: usize = 128;

/// For each word, the edge that it expresses, if any.
pub type Alignment = Vec<Option<u32>>;

/// A word and an edge that are known to belong together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NameLink {
    pub word: usize,
    pub edge: usize,
    /// Whether both are placeholders for any name of a type, and so always a rule of their own.
    pub is_slot: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Example {
    pub words: Vec<Symbol>,
    pub graph: Graph<Symbol>,
    pub names: Vec<NameLink>,
    /// A phrase tree with one leaf for each word.
    pub tree: Option<Tree>,
    /// An alignment that came with the data.
    pub given: Option<Alignment>,
}

#[derive(Clone, Debug, Default)]
pub struct Corpus {
    pub words: SymbolTable,
    pub labels: SymbolTable,
    /// For each label, whether it gives its source node a concept. A node has at most one.
    pub is_concept: Vec<bool>,
    /// The labels that nearly every graph has exactly once, such as a query's `answer`.
    pub frame: Vec<Symbol>,
    pub examples: Vec<Example>,
    /// Wordings of single labels on one node, which become rules whether or not they were seen.
    pub glossary: Vec<(Symbol, Vec<Symbol>)>,
}

impl Corpus {
    /// Sets [`Corpus::frame`] from the examples.
    pub fn find_frame(&mut self) {
        let mut once = vec![0; self.labels.len()];
        let graphs =
            || self.examples.iter().map(|example| example.graph.edges()).filter(|e| !e.is_empty());
        for edges in graphs() {
            let is_single = |label| edges.iter().filter(|edge| edge.label == label).count() == 1;
            edges
                .iter()
                .for_each(|edge| once[edge.label.index()] += usize::from(is_single(edge.label)));
        }
        let needed = graphs().count() * 49;
        self.frame = self
            .labels
            .iter()
            .map(|(label, _)| label)
            .filter(|l| once[l.index()] * 50 >= needed)
            .collect();
    }
}

/// A graph seen from its top: a breadth-first spanning tree that ignores direction.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The edges in the order that the search meets them.
    pub order: Vec<usize>,
    /// For each node, its distance from the top.
    pub depth: Vec<u32>,
    /// For each node, the edge that first reached it.
    pub reached_by: Vec<Option<usize>>,
    /// For each edge, the node that it was first met at.
    pub met_at: Vec<Node>,
}

impl Layout {
    pub fn new<L>(graph: &Graph<L>) -> Self {
        let incidence = graph.incidence();
        let mut layout = Self {
            order: Vec::new(),
            depth: vec![u32::MAX; graph.node_count()],
            reached_by: vec![None; graph.node_count()],
            met_at: vec![Node::MAX; graph.edges().len()],
        };
        for start in graph.top().into_iter().chain(graph.nodes()) {
            if layout.depth[start as usize] != u32::MAX {
                continue;
            }
            layout.depth[start as usize] = 0;
            let mut queue = VecDeque::from([start]);
            while let Some(node) = queue.pop_front() {
                for edge in incidence[node as usize].iter().map(|&edge| edge as usize) {
                    if layout.met_at[edge] != Node::MAX {
                        continue;
                    }
                    layout.met_at[edge] = node;
                    layout.order.push(edge);
                    for &next in &graph.edges()[edge].nodes {
                        if layout.depth[next as usize] == u32::MAX {
                            layout.depth[next as usize] = layout.depth[node as usize] + 1;
                            layout.reached_by[next as usize] = Some(edge);
                            queue.push_back(next);
                        }
                    }
                }
            }
        }
        layout
    }

    /// The edge above `edge` in the spanning tree.
    pub fn parent(&self, edge: usize) -> Option<usize> {
        self.reached_by[self.met_at[edge] as usize]
    }
}
