//! Smatch (Cai and Knight 2013): the overlap of two graphs under the best mapping of their nodes.
//!
//! Each edge is a triple, whatever its number of nodes, and so is each external node.

mod assignment;
mod mapping;
mod problem;
mod search;
mod triples;

use std::ops::AddAssign;

use semtrans_graph::Graph;

use self::problem::Problem;
use self::triples::{Labels, Triples};

/// The most pairs of like triples in two graphs that are compared, unless they are isomorphic.
const MAX_PAIRINGS: usize = 2_000_000;
/// With more pairs of like triples, it pays to test for isomorphism before searching.
const MANY_PAIRINGS: usize = 10_000;
/// The steps after which a search settles for the best mapping that it has found.
const WORK_LIMIT: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the graphs are too large to compare: over {MAX_PAIRINGS} pairs of their edges are alike")]
pub struct TooLarge;

/// The counts for a pair of graphs. A corpus has the sum of its pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub matched: usize,
    pub test_triples: usize,
    pub gold_triples: usize,
    pub pairs: usize,
    /// The pairs in which every triple matches.
    pub exact_pairs: usize,
    /// The pairs whose search reached the work limit, so that `matched` may be too low.
    pub unproven_pairs: usize,
}

impl Stats {
    pub fn new(test: &Graph, gold: &Graph) -> Result<Self, TooLarge> {
        let mut labels = Labels::with_capacity(test.edges().len() + gold.edges().len());
        let (test, gold) = (Triples::new(test, &mut labels), Triples::new(gold, &mut labels));
        let (matched, is_proven) = best_overlap(&test, &gold)?;
        Ok(Self {
            matched,
            test_triples: test.total,
            gold_triples: gold.total,
            pairs: 1,
            exact_pairs: usize::from(matched == test.total && matched == gold.total),
            unproven_pairs: usize::from(!is_proven),
        })
    }

    /// The counts for a pair that could not be compared.
    pub fn unmatched(test: &Graph, gold: &Graph) -> Self {
        let [test_triples, gold_triples] =
            [test, gold].map(|graph| graph.edges().len() + graph.externals().len());
        Self { test_triples, gold_triples, pairs: 1, ..Self::default() }
    }

    pub fn precision(&self) -> f64 {
        self.share(self.matched, self.test_triples)
    }

    pub fn recall(&self) -> f64 {
        self.share(self.matched, self.gold_triples)
    }

    pub fn f1(&self) -> f64 {
        self.share(2 * self.matched, self.test_triples + self.gold_triples)
    }

    pub fn exact(&self) -> f64 {
        self.share(self.exact_pairs, self.pairs)
    }

    /// Of nothing, the share is 1 if the graphs are equal, and otherwise 0.
    fn share(&self, part: usize, whole: usize) -> f64 {
        match whole {
            0 => f64::from(self.exact_pairs == self.pairs),
            _ => part as f64 / whole as f64,
        }
    }
}

/// The most triples that match, and whether it is certain that no mapping gives more.
fn best_overlap(test: &Triples, gold: &Triples) -> Result<(usize, bool), TooLarge> {
    let pairings = test.pairings(gold);
    if pairings > MANY_PAIRINGS && test.is_isomorphic(gold) {
        return Ok((test.total, true));
    }
    if pairings > MAX_PAIRINGS {
        return Err(TooLarge);
    }
    let (matched, is_proven) = search::maximise(&Problem::new(test, gold), WORK_LIMIT);
    if !is_proven && pairings <= MANY_PAIRINGS && test.is_isomorphic(gold) {
        return Ok((test.total, true));
    }
    Ok((matched, is_proven))
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.matched += other.matched;
        self.test_triples += other.test_triples;
        self.gold_triples += other.gold_triples;
        self.pairs += other.pairs;
        self.exact_pairs += other.exact_pairs;
        self.unproven_pairs += other.unproven_pairs;
    }
}
