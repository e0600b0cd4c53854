//! Tunes the weights of generation by MERT, on outputs for examples that were held out.

use rayon::prelude::*;
use semtrans_decode::DecodeError;
use semtrans_learn::mert;
use semtrans_metrics::bleu::Reference;

use crate::generation::{Features, Generator, Job, Parsed, Source, Term, Weights};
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
        let Some(job) = Job::new(self.generator, self.memory, &self.parsed, weights, self.source)
        else {
            return Ok(Vec::new());
        };
        let scored = |candidate: &_| self.reference.stats(&job.tokens(candidate));
        let candidates = job.candidates(None, 1)?.into_iter();
        Ok(candidates
            .map(|c| mert::Candidate { stats: scored(&c), features: c.features.to_vec() })
            .collect())
    }
}

/// First the weights of the search, then those that rank what it finds. Also returns the BLEU
/// that the tasks then reach.
pub fn tune(
    tasks: &[Task],
    mut weights: Weights,
    recipe: &Recipe,
) -> Result<(Weights, f64), DecodeError> {
    let decode = |weights: &Weights| {
        tasks.par_iter().map(|task| task.pool(weights)).collect::<Result<Vec<_>, _>>()
    };
    let mut latest = decode(&weights)?;
    if tasks.len() >= MIN_TASKS && recipe.generation.tuning_rounds > 0 {
        let mut pools: Vec<Vec<mert::Candidate>> = vec![Vec::new(); tasks.len()];
        for _ in 0..recipe.generation.tuning_rounds {
            pools.iter_mut().zip(latest).for_each(|(pool, new)| pool.extend(new));
            // The search adds up derivations as they are, so that weight sets the scale.
            weights.search = improved(&pools, weights.search, Some(Term::Derivations), recipe.seed);
            latest = decode(&weights)?;
        }
        weights.ranking[..Term::IN_SEARCH].copy_from_slice(&weights.search[..Term::IN_SEARCH]);
        weights.ranking = improved(&latest, weights.ranking, None, recipe.seed);
    }
    let bleu = mert::bleu(&latest, &weights.ranking);
    Ok((weights, bleu))
}

fn improved(
    pools: &[Vec<mert::Candidate>],
    start: Features,
    fixed: Option<Term>,
    seed: u64,
) -> Features {
    let is_fixed =
        |&term: &usize| start[term] == 0.0 || fixed.is_some_and(|fixed| fixed as usize == term);
    let fixed = (0..start.len()).filter(is_fixed).collect();
    let options =
        mert::Options { fixed, random_directions: 0, resamples: RESAMPLES, sweeps: 2, seed };
    let tuned = mert::tune(pools, &start, &options);
    // Half a step, since the pools hold only what the old weights found.
    std::array::from_fn(|term| (start[term] + tuned[term]) / 2.0)
}
