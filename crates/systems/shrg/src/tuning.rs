//! Tunes the weights of generation, on outputs for examples that were held out.

use rayon::prelude::*;
use semtrans_decode::Request;
use semtrans_learn::progress::Stage;
use semtrans_learn::{Tuning, mert};
use semtrans_metrics::bleu::Reference;

use crate::generation::{Generator, Job, Parsed, Term, Weights};
use crate::memory::Memory;
use crate::recipe::Recipe;
use crate::source::Source;

/// With fewer examples, tuning would fit their accidents, and the initial weights are better.
const MIN_TASKS: usize = 150;
const RESAMPLES: usize = 4;

/// A held-out example, with the models that were trained without it.
pub struct Task<'a> {
    pub generator: &'a Generator,
    pub memory: &'a Memory,
    pub parsed: Parsed,
    pub source: Option<Source<'a>>,
    pub reference: Reference<String>,
}

impl Task<'_> {
    fn pool(&self, weights: &Weights) -> Vec<mert::Candidate> {
        let Self { generator, memory, parsed, source, reference } = self;
        let request = Request::new(1);
        let Some(job) = Job::new(generator, memory, parsed, weights, *source, &request) else {
            return Vec::new();
        };
        let ranked = job.rank(&mut job.search().strings);
        let scored = ranked.iter().map(|candidate| mert::Candidate {
            stats: reference.stats(&job.tokens(candidate)),
            features: candidate.features.to_vec(),
        });
        scored.collect()
    }
}

/// First the weights of the search, by MERT, then those that rank what it finds, by minimum risk.
/// Also returns the BLEU that the tasks then reach. `name` says in reports what is tuned.
pub fn tune(name: &str, tasks: &[Task], mut weights: Weights, recipe: &Recipe) -> (Weights, f64) {
    let rounds = if tasks.len() >= MIN_TASKS { recipe.generation.tuning_rounds } else { 0 };
    let stage = Stage::begin(format!("{name}: tuning"), (rounds + 1) * tasks.len());
    let decode = |weights: &Weights| -> Vec<_> {
        tasks.par_iter().map(|task| task.pool(weights)).inspect(|_| stage.advance(1)).collect()
    };
    if rounds == 0 && recipe.generation.rerank {
        weights.suit_few_examples();
    }
    // The search adds up derivations as they are, so that weight sets the scale.
    let fixed = weights.search.switched_off().chain([Term::Derivations as usize]).collect();
    let seed = recipe.seed;
    let mert = mert::Options { fixed, random_directions: 0, resamples: RESAMPLES, sweeps: 2, seed };
    let (search, _) = Tuning { rounds, step: 0.5, mert }.run(weights.search, |search| {
        weights.search = *search;
        decode(&weights)
    });
    weights.search = search;
    let latest = decode(&weights);
    if rounds > 0 {
        weights.ranking[..Term::IN_SEARCH].copy_from_slice(&weights.search[..Term::IN_SEARCH]);
        let off = Vec::from_iter(weights.ranking.switched_off());
        let ranking = mert::minimise_risk(&latest, &*weights.ranking, &off);
        weights.ranking.copy_from_slice(&ranking);
    }
    (weights, mert::bleu(&latest, &*weights.ranking))
}
