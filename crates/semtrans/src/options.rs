/// How a [`Model`](crate::Model) searches, and how much it returns.
///
/// ```
/// let options = semtrans::Options::new().k(5).min_confidence(0.5);
/// ```
///
/// A value out of range is an error of the call that uses it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options(pub(crate) semtrans_model::Options);

/// How the language model is applied in generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Search {
    /// Shortest paths in a weighted automaton.
    Lattice,
    /// Cube pruning.
    Cube,
    /// Rescoring of the strings that are best without it.
    Rerank,
}

impl Options {
    /// One candidate, found by the search that the model was tuned with.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for up to `k` distinct candidates, from 1 to 1,000.
    pub fn k(mut self, k: usize) -> Self {
        self.0.k = k;
        self
    }

    /// Picks the search.
    pub fn search(mut self, search: Search) -> Self {
        self.0.search = Some(match search {
            Search::Lattice => semtrans_model::Search::Lattice,
            Search::Cube => semtrans_model::Search::Cube,
            Search::Rerank => semtrans_model::Search::Rerank,
        });
        self
    }

    /// Makes translation use nothing of the source but its meaning graph.
    pub fn pivot_only(mut self, pivot_only: bool) -> Self {
        self.0.pivot_only = pivot_only;
        self
    }

    /// Declines a sentence whose best graph has less confidence, from 0 to 1.
    pub fn min_confidence(mut self, confidence: f64) -> Self {
        self.0.min_confidence = confidence;
        self
    }
}
