//! S-graphs: graphs in which some nodes carry source names, by which they are merged.

use std::collections::BTreeMap;

use semtrans_graph::{Graph, Label, Node};

use super::{MAX_VALUE_SIZE, Token};

/// A node's label is an edge on that node alone.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SGraph {
    pub graph: Graph<Token>,
    pub sources: BTreeMap<Label, Node>,
}

/// The source nodes of an s-graph, each given by its names joined with commas, in sorted order.
pub type Sort = Vec<Label>;

/// Ends the entry of a source node that has no edge and no label yet.
const BARE: &str = ",";

pub fn is_bare(entry: &Label) -> bool {
    entry.ends_with(BARE)
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Constant(SGraph),
    Child(u8),
    Merge(Box<[Term; 2]>),
    Rename(Label, Label, Box<Term>),
    Swap(Label, Label, Box<Term>),
    Forget(Vec<Label>, Box<Term>),
}

impl SGraph {
    /// The graph that stands for any value of a child with this sort.
    pub fn placeholder(child: u8, sort: &Sort) -> Self {
        // An edge needs a node, so a child without sources leaves no trace.
        let mut graph = Graph::with_nodes(sort.len());
        if !sort.is_empty() {
            graph.add_edge(Token::Child(child), graph.nodes());
        }
        let names = (0..)
            .zip(sort)
            .flat_map(|(node, names)| names.split_terminator(',').map(move |n| (n.into(), node)));
        Self { graph, sources: names.collect() }
    }

    /// The sort, and the node behind each of its entries. `None` if a node is bare and no source,
    /// since nothing can then tie it to the input of a parser.
    pub fn boundary(&self, is_bare: &[bool]) -> Option<(Sort, Vec<Node>)> {
        let (mut sort, mut nodes) = (Sort::new(), Vec::new());
        for (name, node) in &self.sources {
            match nodes.iter().position(|known| known == node) {
                Some(at) => sort[at] = format!("{},{name}", sort[at]).into(),
                None => {
                    sort.push(name.clone());
                    nodes.push(*node);
                }
            }
        }
        for node in self.graph.nodes().filter(|&node| is_bare[node as usize]) {
            let at = nodes.iter().position(|&source| source == node)?;
            sort[at] = format!("{}{BARE}", sort[at]).into();
        }
        Some((sort, nodes))
    }

    /// Undefined if it would fuse two nodes of the same operand.
    fn merge(mut self, other: Self) -> Option<Self> {
        let mut images = vec![None; other.graph.node_count()];
        for (name, &theirs) in &other.sources {
            let Some(&own) = self.sources.get(name) else { continue };
            if images[theirs as usize] != Some(own) {
                if images[theirs as usize].is_some() || images.contains(&Some(own)) {
                    return None;
                }
                images[theirs as usize] = Some(own);
            }
        }
        let images: Vec<Node> = images
            .into_iter()
            .map(|image| image.unwrap_or_else(|| self.graph.add_node()))
            .collect();
        for edge in other.graph.edges() {
            self.graph.add_edge(edge.label.clone(), edge.nodes.iter().map(|&n| images[n as usize]));
        }
        self.sources.extend(other.sources.into_iter().map(|(name, n)| (name, images[n as usize])));
        (self.graph.node_count() + self.graph.edges().len() <= MAX_VALUE_SIZE).then_some(self)
    }
}

impl Term {
    /// The children that the term uses, from left to right.
    pub fn children(&self) -> Vec<u8> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Child(index) => vec![*index],
            Self::Merge(parts) => parts.iter().flat_map(Self::children).collect(),
            Self::Rename(.., inner) | Self::Swap(.., inner) | Self::Forget(_, inner) => {
                inner.children()
            }
        }
    }

    pub fn has_wildcard(&self) -> bool {
        match self {
            Self::Constant(constant) => {
                constant.graph.edges().iter().any(|e| e.label.is_wildcard())
            }
            Self::Child(_) => false,
            Self::Merge(parts) => parts.iter().any(Self::has_wildcard),
            Self::Rename(.., inner) | Self::Swap(.., inner) | Self::Forget(_, inner) => {
                inner.has_wildcard()
            }
        }
    }

    pub fn evaluate(&self, children: &[Option<SGraph>], word: Option<&Label>) -> Option<SGraph> {
        let value = |term: &Term| term.evaluate(children, word);
        match self {
            Self::Constant(SGraph { graph, sources }) => Some(SGraph {
                graph: graph.map_labels(|token| token.filled(word)),
                sources: sources.clone(),
            }),
            Self::Child(index) => children[usize::from(*index)].clone(),
            Self::Merge(parts) => value(&parts[0])?.merge(value(&parts[1])?),
            Self::Rename(old, new, inner) => {
                let mut graph = value(inner)?;
                let node = graph.sources.remove(old)?;
                graph.sources.insert(new.clone(), node).is_none_or(|n| n == node).then_some(graph)
            }
            Self::Swap(one, other, inner) => {
                let mut graph = value(inner)?;
                let nodes = [*graph.sources.get(other)?, *graph.sources.get(one)?];
                graph.sources.extend([one.clone(), other.clone()].into_iter().zip(nodes));
                Some(graph)
            }
            Self::Forget(names, inner) => {
                let mut graph = value(inner)?;
                graph.sources.retain(|name, _| !names.contains(name));
                Some(graph)
            }
        }
    }
}
