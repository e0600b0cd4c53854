//! Tunes the weights of the features for BLEU on held-out sentences.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use semtrans_decode::Request;
use semtrans_learn::Tuning;
use semtrans_learn::mert::{Candidate, Options};
use semtrans_learn::progress::Stage;
use semtrans_metrics::Tokenizer;
use semtrans_metrics::bleu::Reference;
use tracing::info;

use crate::generator::Parts;
use crate::model::Term;
use crate::treebank::Analysis;

const ROUNDS: usize = 2;
const CANDIDATES: usize = 30;
/// So many candidates need a wider search than one does.
const EXTRA_EFFORT: usize = 4;

pub fn tune(parts: &mut Parts, held_out: &[Analysis]) {
    // The search's margins are in the units of the brackets' log probabilities, and glue is too rare.
    let fixed = vec![Term::Brackets as usize, Term::Glue as usize];
    let mert = Options { fixed, resamples: 8, ..Options::default() };
    let mut said = vec![FxHashSet::default(); held_out.len()];
    let stage = Stage::begin("tuning", ROUNDS * held_out.len());
    (parts.weights, _) = Tuning { rounds: ROUNDS, step: 1.0, mert }.run_reporting(
        parts.weights,
        |weights| {
            parts.weights = *weights;
            let sentences = held_out.par_iter().zip(&mut said);
            let outputs = sentences.map(|(analysis, said)| new_candidates(parts, analysis, said));
outputs.inspect(|_| stage.advance(1)).collect()
        },
        |round, before, after| {
            let count = held_out.len();
            info!("tuning round {round}: BLEU from {before:.1} to {after:.1} on {count} held-out sentences");
        },
    );
}

/// A text is a candidate once, by the derivation that first `said` it.
fn new_candidates(
    parts: &Parts,
    analysis: &Analysis,
    said: &mut FxHashSet<String>,
) -> Vec<Candidate> {
    let effort = parts.recipe.beam + EXTRA_EFFORT;
    let Ok((_, derivations)) = parts.derive(&analysis.meaning, effort) else {
        return Vec::new();
    };
    let tokenize = |text: &str| Tokenizer::Mteval13a.tokenize(text);
    let words: Vec<&str> = analysis.words().collect();
    let reference = Reference::new(tokenize(&parts.orthography.write(&words)));
    let mut candidates = Vec::new();
    for found in parts.sentences(&derivations, effort, &Request::new(CANDIDATES)).0 {
        let text = parts.orthography.write(&found.tokens);
        if !said.contains(&text) {
            let stats = reference.stats(&tokenize(&text));
            candidates.push(Candidate { features: found.values.widened().into(), stats });
            said.insert(text);
        }
    }
    candidates
}
