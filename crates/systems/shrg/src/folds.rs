//! Parts of the training data that are held out in turn.

use semtrans_decode::Width;
use semtrans_graph::{Graph, Symbol};

use crate::analysis::{Analyser, Evidence, Reranker};
use crate::generation::Generator;
use crate::lexicon::Tokens;
use crate::memory::Memory;
use crate::recipe::Recipe;

/// Held-out examples beyond this many add time and little else.
const MAX_HELD_OUT: usize = 1500;

/// The models of a language, trained without some examples.
pub struct Fold {
    pub memory: Memory,
    pub generator: Generator,
    pub held_out: Vec<HeldOut>,
}

/// The analysis of a held-out sentence.
pub struct HeldOut {
    pub example: usize,
    pub evidence: Vec<Evidence>,
    /// For each hypothesis, its graph and the sentence with its names as placeholders.
    pub readings: Vec<(Graph, Vec<Symbol>)>,
    pub like_sentences: Vec<(usize, f32)>,
    pub right: Option<usize>,
}

impl HeldOut {
    pub fn new(
        example: usize,
        analyser: &Analyser,
        memory: &Memory,
        tokens: &Tokens,
        gold: &Graph,
    ) -> Self {
        let (hypotheses, like_sentences) = analyser.hypotheses(tokens, memory, Width::default());
        let readings: Vec<_> =
            hypotheses.iter().map(|h| (h.graph(analyser, tokens), h.words.clone())).collect();
        let right = readings.iter().position(|(graph, _)| graph.is_isomorphic(gold));
        Self {
            example,
            evidence: hypotheses.iter().map(|h| h.evidence).collect(),
            readings,
            like_sentences,
            right,
        }
    }

    pub fn best(&self, reranker: &Reranker) -> Option<usize> {
        let score = |index: usize| reranker.score(&self.evidence[index]);
        (0..self.evidence.len()).rev().max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }
}

/// The examples of each fold, in order. They are the same in every language.
pub fn parts(examples: &[usize], total: usize, recipe: &Recipe) -> Vec<Vec<usize>> {
    if recipe.folds < 2 || examples.len() < 4 * recipe.folds {
        return Vec::new();
    }
    let mut places: Vec<usize> = (0..total).collect();
    fastrand::Rng::with_seed(recipe.seed).shuffle(&mut places);
    let part = |fold| {
        examples.iter().copied().filter(|&e| places[e] % recipe.folds == fold).collect::<Vec<_>>()
    };
    let wanted = (MAX_HELD_OUT * recipe.folds).div_ceil(total).min(recipe.folds);
    (0..wanted).map(part).take_while(|part| part.len() < examples.len()).collect()
}
