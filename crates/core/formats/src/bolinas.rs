//! Hypergraphs as Bolinas writes them: `(. :swim :agent (k. :otter) :between a.*1 b.*2)`.
//!
//! The head of the outer bracket is the top, and starred nodes are the other external nodes.
//! A node's label, as in `k.otter`, is read as its concept.

use rustc_hash::{FxHashMap, FxHashSet};
use semtrans_graph::{Graph, Label, Node};
use semtrans_text::SyntaxError;

use crate::brackets::{self, Syntax, encode_label};
use crate::{WriteError, percent};

pub fn parse(text: &str) -> Result<Graph, SyntaxError> {
    let (mut graph, node_labels) = parse_with_node_labels(text)?;
    for (node, label) in (0..).zip(node_labels) {
        if let Some(label) = label {
            graph.add_edge(label, [node]);
        }
    }
    Ok(graph)
}

/// Like [`parse`], but keeps each node's label apart from the edges, as a grammar needs them.
pub fn parse_with_node_labels(text: &str) -> Result<(Graph, Vec<Option<Label>>), SyntaxError> {
    let syntax = Syntax::parse(text)?;
    let mut nodes = NodeTable::default();
    let skipped = usize::from(syntax.topless);
    let mut node_of_token = vec![0; skipped];
    for token in &syntax.tokens[skipped..] {
        let located = |cause| SyntaxError::at(text, token.offset, cause);
        node_of_token.push(nodes.mention(token.text).map_err(located)?);
    }
    let mut graph = Graph::with_nodes(nodes.labels.len());
    for (label, tokens) in &syntax.edges {
        graph.add_edge(percent::decode(label), tokens.iter().map(|&token| node_of_token[token]));
    }
    nodes.starred.sort_by_key(|&(number, _)| number);
    let starred = nodes.starred.iter().map(|&(_, node)| node).filter(|&node| node != 0);
    if !syntax.topless {
        graph.set_externals([0].into_iter().chain(starred));
    }
    Ok((graph, nodes.labels))
}

#[derive(Default)]
struct NodeTable<'a> {
    by_id: FxHashMap<&'a str, Node>,
    labels: Vec<Option<Label>>,
    /// In written order, each with the number on its star.
    starred: Vec<(Option<u64>, Node)>,
    stars: FxHashMap<Node, Option<u64>>,
    star_numbers: FxHashSet<u64>,
}

impl<'a> NodeTable<'a> {
    fn mention(&mut self, token: &'a str) -> Result<Node, String> {
        let (body, star) = token.split_once('*').map_or((token, None), |(b, s)| (b, Some(s)));
        let (id, label) = body.split_once('.').unwrap_or(("", body));
        if body.is_empty() || body.contains(',') || label.contains('.') {
            return Err(format!(
                "'{token}' is no node: write id.label, with no comma or other dot"
            ));
        }
        if token == "/" {
            return Err("this '/' belongs to PENMAN, not to a Bolinas graph".into());
        }
        let fresh = self.labels.len() as Node;
        let node = if id.is_empty() { fresh } else { *self.by_id.entry(id).or_insert(fresh) };
        if node == fresh {
            self.labels.push(None);
        }
        if !label.is_empty() {
            let known = self.labels[node as usize].get_or_insert_with(|| label.into());
            if known != label {
                return Err(format!("the node '{id}' is labelled both '{known}' and '{label}'"));
            }
        }
        star.map_or(Ok(()), |digits| self.star(node, digits))?;
        Ok(node)
    }

    fn star(&mut self, node: Node, digits: &str) -> Result<(), String> {
        let number = (!digits.is_empty()).then(|| digits.parse()).transpose();
        let number = number.map_err(|_| format!("'{digits}' is no number for a star"))?;
        if self.starred.first().is_some_and(|(first, _)| first.is_some() != number.is_some()) {
            return Err("stars with and without numbers may not be mixed".into());
        }
        match self.stars.insert(node, number) {
            Some(earlier) if earlier == number => Ok(()),
            Some(_) => Err("this node has two different stars".into()),
            None if number.is_some_and(|number| !self.star_numbers.insert(number)) => {
                Err(format!("two nodes have the star *{digits}"))
            }
            None => {
                self.starred.push((number, node));
                Ok(())
            }
        }
    }
}

pub fn write(graph: &Graph) -> Result<String, WriteError> {
    let mut ranks = vec![None; graph.node_count()];
    for (rank, &node) in graph.externals().iter().enumerate() {
        if ranks[node as usize].replace(rank).is_some() {
            return Err(WriteError::new("a Bolinas graph", "a node is external twice"));
        }
    }
    let spelled = graph.map_labels(|label| encode_label(label, |_| false).into());
    Ok(brackets::write(&spelled, ".", |node, is_first| match ranks[node as usize] {
        Some(rank) if rank > 0 && is_first => format!("n{node}.*{rank}"),
        _ => format!("n{node}."),
    }))
}
