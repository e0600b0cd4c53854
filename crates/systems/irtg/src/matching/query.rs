//! What each parser is given, and what it finds.

use semtrans_forest::Forest;
use semtrans_graph::Symbol;

use super::patterns::{Patterns, Symbols};
use crate::rule::Rule;

/// One use of a pattern, with the position in the input of what its wildcard matched.
#[derive(Clone, Copy)]
pub struct Match {
    pub pattern: u32,
    pub wildcard: Option<u32>,
}

/// A forest whose root has one edge for each goal.
pub struct Matches {
    pub forest: Forest,
    /// For each edge of the forest; `None` at the root.
    pub matches: Vec<Option<Match>>,
    pub is_pruned: bool,
}

/// One input, as a parser sees it.
pub struct Query<'a> {
    pub rules: &'a [Rule],
    pub starts: &'a [Symbol],
    /// Only a beam needs priors, so they are computed on demand.
    pub state_prior: &'a dyn Fn(Symbol) -> f64,
    pub patterns: &'a Patterns,
    pub symbols: &'a [Symbols],
    pub work: usize,
}

impl Query<'_> {
    pub fn state(&self, category: Symbol) -> Symbol {
        self.patterns.categories[category.index()].0
    }

    pub fn is_start(&self, category: Symbol) -> bool {
        self.starts.contains(&self.state(category))
    }

    pub fn score(&self, pattern: u32) -> f64 {
        self.rules[self.patterns.list[pattern as usize].rule].weight.log
    }

    pub fn prior(&self, category: Symbol) -> f64 {
        (self.state_prior)(self.state(category))
    }
}
