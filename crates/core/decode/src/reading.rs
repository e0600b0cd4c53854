//! What every analyser gives, whichever way it was learned.

use semtrans_grammar::{Feature, Trace};
use semtrans_graph::{Graph, Symbol};

/// What a sentence may mean.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    pub tokens: Vec<String>,
    /// The mark that ended the sentence, if any.
    pub closing: String,
    /// The positions of the words that the language lacks.
    pub unknown: Vec<usize>,
    /// Distinct, best first. The first does not depend on how many were asked for.
    pub readings: Vec<Reading>,
    /// For transfer: the training examples that explain the sentence, with their weights.
    pub like_examples: Vec<(usize, f32)>,
}

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub graph: Graph,
    pub confidence: f64,
    pub features: Vec<Feature>,
    /// The positions of the words whose meaning the graph may lack.
    pub skipped: Vec<usize>,
    /// Empty unless it was asked for.
    pub trace: Trace,
    /// For transfer: the sentence in the analyser's own symbols.
    pub words: Vec<Symbol>,
}

impl Reading {
    /// Puts the same meaning in another notation, whose edges the trace does not know.
    pub fn replace_graph(&mut self, graph: Graph) {
        self.graph = graph;
        let mut pending = vec![&mut self.trace];
        while let Some(step) = pending.pop() {
            step.edges.clear();
            pending.extend(&mut step.children);
        }
    }
}
