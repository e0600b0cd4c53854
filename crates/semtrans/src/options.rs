use semtrans_decode::{Request, Width};

use crate::error::Error;

const MAX_K: usize = 1000;
const MAX_WIDTH: usize = 20;

/// How to translate, parse or generate. A value out of range is an error of the call that uses it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) k: usize,
    pub(crate) search: Option<Search>,
    pub(crate) width: usize,
    pub(crate) pivot_only: bool,
    pub(crate) min_confidence: f64,
    pub(crate) tokenized: bool,
    pub(crate) explain: bool,
    pub(crate) lattice: bool,
    /// Whether a treebank grammar's candidates may differ in their derivations alone.
    pub(crate) derivations: bool,
}

/// How the language model is applied in generation. All three search the same model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Search {
    /// Shortest paths in a weighted automaton.
    Lattice,
    /// Cube pruning.
    Cube,
    /// Rescoring of the strings that are best under a fixed score for each use of a rule.
    Rerank,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            k: 1,
            search: None,
            width: 1,
            pivot_only: false,
            min_confidence: 0.0,
            tokenized: false,
            explain: false,
            lattice: false,
            derivations: false,
        }
    }
}

impl Options {
    /// One candidate, found by the search that the model was tuned with.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for up to `k` distinct candidates, from 1 to 1,000. The best one and its confidence do
    /// not depend on it. A wider [search](Self::width) can give a longer list.
    pub fn k(self, k: usize) -> Self {
        Self { k, ..self }
    }

    /// Picks the search.
    pub fn search(self, search: Search) -> Self {
        Self { search: Some(search), ..self }
    }

    /// Makes analysis and generation search so many times as widely as the model's recipe says,
    /// from 1 to 20. A large input gets less, as the work for it is limited.
    pub fn width(self, width: usize) -> Self {
        Self { width, ..self }
    }

    /// Makes translation use nothing of the source but its meaning graph.
    pub fn pivot_only(self, pivot_only: bool) -> Self {
        Self { pivot_only, ..self }
    }

    /// Declines a sentence whose best graph has less confidence, from 0 to 1.
    pub fn min_confidence(self, confidence: f64) -> Self {
        Self { min_confidence: confidence, ..self }
    }

    /// Makes each text the model's own tokens, joined by spaces, for scoring.
    pub fn tokenized(self, tokenized: bool) -> Self {
        Self { tokenized, ..self }
    }

    /// Keeps the derivations of each [`Candidate`](crate::Candidate), and adds an `explanation` to
    /// what an [`Outcome`](crate::Outcome) serialises as.
    pub fn explain(self, explain: bool) -> Self {
        Self { explain, ..self }
    }

    /// Keeps the space that generation searched, for [`Outcome::lattice`](crate::Outcome::lattice).
    pub fn lattice(self, lattice: bool) -> Self {
        Self { lattice, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, value, most) in [("k", self.k, MAX_K), ("the width", self.width, MAX_WIDTH)] {
            if !(1..=most).contains(&value) {
                return Err(Error::misuse(format!(
                    "{name} is {value}, but must be from 1 to {most}"
                )));
            }
        }
        let invalid = || Error::misuse("the least confidence must be from 0 to 1");
        (0.0..=1.0).contains(&self.min_confidence).then_some(()).ok_or_else(invalid)
    }

    /// `mark` ends a sentence if the training text had no final marks.
    pub(crate) fn request<'a>(&self, mark: &'a str) -> Request<'a> {
        let search = self.search.map(|search| match search {
            Search::Lattice => semtrans_decode::Search::Lattice,
            Search::Cube => semtrans_decode::Search::Cube,
            Search::Rerank => semtrans_decode::Search::Rerank,
        });
        let Self { k, explain, lattice, .. } = *self;
        Request { k, search, width: Width(self.width), explain, lattice, mark }
    }
}
