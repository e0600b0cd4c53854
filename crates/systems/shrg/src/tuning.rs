//! Tunes the weights of generation, on outputs for examples that were held out.

use rayon::prelude::*;
use semtrans_decode::DecodeError;
use semtrans_learn::mert;
use semtrans_metrics::bleu::Reference;

use crate::bridge::Source;
use crate::generation::{Features, Generator, Goal, Job, Parsed, Term, Weights};
use crate::memory::Memory;
use crate::recipe::Recipe;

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
    fn pool(&self, weights: &Weights) -> Result<Vec<mert::Candidate>, DecodeError> {
        let Some(job) = Job::new(
            self.generator,
            self.memory,
            &self.parsed,
            weights,
            self.source,
            Goal::default(),
        ) else {
            return Ok(Vec::new());
        };
        let scored = |candidate: &_| self.reference.stats(&job.tokens(candidate));
        let candidates = job.candidates()?.into_iter();
        Ok(candidates
            .map(|c| mert::Candidate { stats: scored(&c), features: c.features.to_vec() })
            .collect())
    }
}

/// First the weights of the search, by MERT, then those that rank what it finds, by minimum risk.
/// Also returns the BLEU that the tasks then reach.
pub fn tune(
    tasks: &[Task],
    mut weights: Weights,
    recipe: &Recipe,
) -> Result<(Weights, f64), DecodeError> {
    let decode = |weights: &Weights| {
        tasks.par_iter().map(|task| task.pool(weights)).collect::<Result<Vec<_>, _>>()
    };
    let is_tuned = tasks.len() >= MIN_TASKS && recipe.generation.tuning_rounds > 0;
    if !is_tuned && recipe.generation.rerank {
        weights.suit_few_examples();
    }
    let mut latest = decode(&weights)?;
    if is_tuned {
        let mut pools: Vec<Vec<mert::Candidate>> = vec![Vec::new(); tasks.len()];
        for _ in 0..recipe.generation.tuning_rounds {
            pools.iter_mut().zip(latest).for_each(|(pool, new)| pool.extend(new));
            weights.search = improved(&pools, weights.search, recipe.seed);
            latest = decode(&weights)?;
        }
        weights.ranking[..Term::IN_SEARCH].copy_from_slice(&weights.search[..Term::IN_SEARCH]);
        let off = switched_off(&weights.ranking).collect::<Vec<_>>();
        let ranking = mert::minimise_risk(&latest, &weights.ranking, &off);
        weights.ranking.copy_from_slice(&ranking);
    }
    let bleu = mert::bleu(&latest, &weights.ranking);
    Ok((weights, bleu))
}

fn switched_off(weights: &Features) -> impl Iterator<Item = usize> {
    (0..weights.len()).filter(|&term| weights[term] == 0.0)
}

fn improved(pools: &[Vec<mert::Candidate>], start: Features, seed: u64) -> Features {
    // The search adds up derivations as they are, so that weight sets the scale.
    let fixed = switched_off(&start).chain([Term::Derivations as usize]).collect();
    let options =
        mert::Options { fixed, random_directions: 0, resamples: RESAMPLES, sweeps: 2, seed };
    let tuned = mert::tune(pools, &start, &options);
    // Half a step, since the pools hold only what the old weights found.
    std::array::from_fn(|term| (start[term] + tuned[term]) / 2.0)
}
