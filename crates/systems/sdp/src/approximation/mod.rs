//! From graphs to trees and back (section 3 of the paper).

mod labels;
mod patterns;
mod restorer;
mod scheme;
mod spanning;
#[cfg(test)]
pub mod tests;
mod traversal;
mod tree;
mod trimming;

use std::collections::BTreeSet;

use semtrans_formats::bank::sdp::{Edge, Sentence};
use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};

pub(crate) use labels::DUMMY;
use patterns::Patterns;
use restorer::Restorer;
pub use scheme::{Mode, Scheme, Traversal, Trim};
pub use tree::Tree;
use trimming::Cut;

/// A scheme, with what it has learned from training graphs.
#[derive(Serialize, Deserialize)]
pub struct Approximation {
    scheme: Scheme,
    patterns: Patterns,
    restorer: Option<Restorer>,
}

impl Approximation {
    pub fn fit(scheme: Scheme, graphs: &[Sentence]) -> Self {
        let graphs: Vec<Sentence> = graphs.iter().map(labels::escaped).collect();
        let patterns = Patterns::collect(scheme.trim, &graphs);
        let mut fitted = Self { scheme, patterns, restorer: None };
        if scheme.trim == Trim::Learned {
            let trees: Vec<Tree> = graphs.iter().map(|graph| fitted.traverse(graph)).collect();
            fitted.restorer = Some(Restorer::train(&graphs, &trees));
        }
        fitted
    }

    pub fn to_tree(&self, graph: &Sentence) -> Tree {
        let graph = labels::escaped(graph);
        let mut cuts = Cut::find(self.scheme.trim, &graph);
        match self.scheme.trim {
            Trim::None | Trim::Learned => self.traverse(&graph),
            Trim::Triangles(Mode::Conservative) | Trim::Squares(Mode::Conservative) => {
                cuts.retain(|cut| self.patterns.allow(cut, &graph));
                self.traverse(&trimming::trim(&graph, &cuts, Mode::Conservative))
            }
            // If the traversal deletes an edge that a label refers to, another may be taken for
            // it. Then fewer cycles are trimmed, so that no false edge can come back.
            Trim::Triangles(Mode::Radical) | Trim::Squares(Mode::Radical) => loop {
                let tree = self.traverse(&trimming::trim(&graph, &cuts, Mode::Radical));
                let is_true = |edge: &Edge| graph.edges.contains(edge);
                if cuts.is_empty() || self.edges(&graph, &tree).iter().all(is_true) {
                    return tree;
                }
                cuts.truncate(cuts.len() * 3 / 4);
            },
        }
    }

    /// The tokens of `sentence` with the graph that `tree` stands for.
    pub fn to_graph(&self, sentence: &Sentence, tree: &Tree) -> Sentence {
        let mut graph = sentence.clone();
        graph.edges = self.edges(sentence, tree);
        let mut pairs = BTreeSet::new();
        graph.edges.retain(|edge| pairs.insert((edge.source, edge.target)));
        graph.edges.sort_by_key(|edge| (edge.target, edge.source));
        for (token, &top) in graph.tokens.iter_mut().zip(&tree.tops) {
            (token.top, token.pred) = (top, false);
        }
        for edge in &mut graph.edges {
            edge.label = labels::unescape(&edge.label);
            graph.tokens[edge.source].pred = true;
        }
        graph
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        self.restorer.as_ref().is_none_or(Restorer::is_well_formed)
    }

    fn traverse(&self, graph: &Sentence) -> Tree {
        checkpoint();
        match self.scheme.traversal {
            Traversal::Official => traversal::official(graph, graph.edges.clone()),
            Traversal::Local => traversal::local(graph),
            Traversal::Dfs => traversal::depth_first(graph),
            Traversal::Spanning => spanning::spanning(graph),
        }
    }

    /// Where two join the same tokens, the earlier is the more certain.
    fn edges(&self, sentence: &Sentence, tree: &Tree) -> Vec<Edge> {
        let mut edges = trimming::untrim(tree.edges());
        self.patterns.untrim(sentence, &mut edges);
        if let Some(restorer) = &self.restorer {
            edges.extend(restorer.dropped_edges(sentence, tree));
        }
        edges
    }
}
