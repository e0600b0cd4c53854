//! The three searches behind one interface.

use semtrans_forest::{Beam, Derivation, KBest};
use semtrans_graph::Symbol;

use crate::wordings::Spelling;
use crate::{Automaton, LanguageModel, Search, Wordings, cube};

/// How hard each search tries.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Cube pruning's work at each node.
    pub beam: Beam,
    /// The combinations tried for a whole sentence, if that is more.
    pub sentence_pops: usize,
    /// Whether cube pruning scores a string by the sum over its derivations, not by the best.
    /// It then cannot merge strings that begin and end alike, which suits short sentences.
    pub sum_derivations: bool,
    /// The forest is pruned until its automaton has at most this many arcs.
    pub lattice_arcs: usize,
    /// How many strings are reranked.
    pub rerank_depth: usize,
}

impl Effort {
    pub const EXHAUSTIVE: Self = Self {
        beam: Beam::UNLIMITED,
        sentence_pops: 0,
        sum_derivations: false,
        lattice_arcs: usize::MAX,
        rerank_depth: usize::MAX,
    };
}

impl Default for Effort {
    fn default() -> Self {
        let beam = Beam { pops: 100, width: 50, margin: f64::INFINITY };
        Self {
            beam,
            sentence_pops: 0,
            sum_derivations: false,
            lattice_arcs: 20_000,
            rerank_depth: 500,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Decoded {
    pub words: Vec<Symbol>,
    /// The best derivation, in the tags of the [`Wordings`].
    pub derivation: Derivation,
    /// With the language model.
    pub score: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("the lattice could not be built: {0}")]
pub struct DecodeError(pub(crate) String);

impl Wordings {
    /// Up to `k` distinct strings, best first.
    pub fn decode(
        &self,
        model: &impl LanguageModel,
        search: Search,
        effort: Effort,
        k: usize,
    ) -> Result<Vec<Decoded>, DecodeError> {
        let mut found = match search {
            Search::Cube if effort.sum_derivations => cube::summed(self, model, effort, k),
            Search::Cube => cube::best(self, model, effort, k),
            Search::Rerank => self.rescored(model, effort.rerank_depth.max(k)),
            Search::Lattice => {
                let strings = Automaton::new(self, model, effort.lattice_arcs)?.best_strings(k)?;
                // The automaton has forgotten the rules, and its weights are only 32 bits wide.
                let derive = |words: Vec<Symbol>| {
                    let (score, derivation) = self.derive(&words)?;
                    Some(Decoded { score: score + model.sentence(&words), words, derivation })
                };
                strings.into_iter().filter_map(derive).collect()
            }
        };
        found.sort_by(|a, b| b.score.total_cmp(&a.score));
        found.truncate(k);
        Ok(found)
    }

    fn rescored(&self, model: &impl LanguageModel, depth: usize) -> Vec<Decoded> {
        let best = KBest::distinct(
            &self.forest,
            |edge| self.score(edge.tag),
            |edge, tails: &[&Spelling]| Spelling::of(self.pieces(edge.tag), |child| *tails[child]),
        );
        let rescore = |(score, derivation)| {
            let words = self.words(&derivation);
            Decoded { score: score + model.sentence(&words), words, derivation }
        };
        best.take(depth).map(rescore).collect()
    }
}
