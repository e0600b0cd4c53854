//! What every generator takes and gives, whichever way its grammar was learned.

use semtrans_grammar::{Feature, Trace};
use serde::{Deserialize, Serialize};

/// How a language model is applied to a forest. Unpruned, all find the same best string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Search {
    /// Expand the forest into a weighted automaton, compose it with the model, take shortest paths.
    Lattice,
    /// Cube pruning.
    Cube,
    /// Take the best strings without the model, then rescore them.
    Rerank,
}

/// One way to say a graph.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Realisation {
    /// The model's own tokens, which the trace refers to.
    pub tokens: Vec<String>,
    /// The sentence as a person would write it.
    pub text: String,
    pub features: Vec<Feature>,
    pub trace: Trace,
    /// Labels in the graph that no learned rule knows.
    pub unknown: Vec<String>,
}

impl Realisation {
    pub fn score(&self) -> f64 {
        self.features.iter().map(|feature| feature.value * feature.weight).sum()
    }

    /// Whether learned rules account for the whole graph.
    pub fn is_full(&self) -> bool {
        self.unknown.is_empty() && self.trace.steps().all(|step| !step.glue)
    }
}
