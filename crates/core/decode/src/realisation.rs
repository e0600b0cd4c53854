//! What every generator takes and gives, whichever way its grammar was learned.

use semtrans_grammar::{Feature, Trace};

use crate::{Lattice, Search, Width};

/// What is asked of a generator.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub k: usize,
    /// `None` takes the search of the recipe.
    pub search: Option<Search>,
    pub width: Width,
    /// Whether traces are wanted.
    pub explain: bool,
    /// Whether the space of the search is wanted.
    pub lattice: bool,
    /// Ends the sentence if the training text had no final marks.
    pub mark: &'a str,
}

impl Request<'_> {
    /// For `k` realisations with their traces, by the search of the recipe.
    pub fn new(k: usize) -> Self {
        Self { k, search: None, width: Width::default(), explain: true, lattice: false, mark: "?" }
    }
}

/// What a generator gives.
#[derive(Clone, Debug, Default)]
pub struct Generated {
    /// Distinct, best first. The first does not depend on how many were asked for.
    pub realisations: Vec<Realisation>,
    pub lattice: Option<Lattice>,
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
