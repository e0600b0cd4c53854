//! Tunes the weights of the features for BLEU on held-out sentences.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use semtrans_learn::mert::{self, Candidate, Options};
use semtrans_metrics::Tokenizer;
use semtrans_metrics::bleu::Reference;
use tracing::info;

use crate::generator::Parts;
use crate::model::{Term, Values};
use crate::treebank::Analysis;

const ROUNDS: usize = 2;
const CANDIDATES: usize = 30;

/// One sentence's candidates from all rounds.
#[derive(Default)]
struct Pool {
    candidates: Vec<Candidate>,
    texts: FxHashSet<String>,
}

pub fn tune(parts: &mut Parts, held_out: &[Analysis]) {
    let mut pools: Vec<Pool> = held_out.iter().map(|_| Pool::default()).collect();
    // The search's margins are in the units of the brackets' log probabilities, and glue is too rare.
    let fixed = vec![Term::Brackets as usize, Term::Glue as usize];
    let options = Options { fixed, resamples: 8, ..Options::default() };
    for round in 1..=ROUNDS {
        pools.par_iter_mut().zip(held_out).for_each(|(pool, analysis)| pool.grow(parts, analysis));
        let candidates: Vec<_> = pools.iter().map(|pool| pool.candidates.clone()).collect();
        let before = parts.weights.0.map(f64::from);
        let after = mert::tune(&candidates, &before, &options);
        let [before_bleu, bleu] =
            [&before[..], &after].map(|weights| mert::bleu(&candidates, weights));
        info!(
            "tuning round {round}: BLEU from {before_bleu:.1} to {bleu:.1} on {} held-out sentences",
            pools.len()
        );
        parts.weights = Values(std::array::from_fn(|term| after[term] as f32));
    }
}

impl Pool {
    fn grow(&mut self, parts: &Parts, analysis: &Analysis) {
        let Ok((_, derivations)) = parts.derive(&analysis.meaning, CANDIDATES) else { return };
        let tokenize = |text: &str| Tokenizer::Mteval13a.tokenize(text);
        let words: Vec<&str> = analysis.words().collect();
        let reference = Reference::new(tokenize(&parts.orthography.write(&words)));
        for found in parts.sentences(&derivations, CANDIDATES, None).unwrap_or_default() {
            let text = parts.orthography.write(&found.tokens);
            if !self.texts.contains(&text) {
                let stats = reference.stats(&tokenize(&text));
                self.candidates
                    .push(Candidate { features: found.values.0.map(f64::from).into(), stats });
                self.texts.insert(text);
            }
        }
    }
}
