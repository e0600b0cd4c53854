//! Minimum error rate training (Och 2003): the weights under which the best candidates of n-best
//! pools have the highest corpus BLEU.

mod line;
mod risk;

use rayon::prelude::*;
use semtrans_metrics::bleu::Stats;

use self::line::Direction;
pub use self::risk::minimise_risk;
use crate::progress::checkpoint;

/// A move must gain this much BLEU, from 0 to 100.
const MIN_GAIN: f64 = 1e-4;

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    /// Finite, and as many as there are weights.
    pub features: Vec<f64>,
    pub stats: Stats,
}

#[derive(Clone, Debug)]
pub struct Options {
    /// The features whose weights stay as they are. If there is none, the result is scaled so
    /// that scores within a pool are as far apart as at the start.
    pub fixed: Vec<usize>,
    /// Directions to search besides that of each feature.
    pub random_directions: usize,
    /// With 1 or more, tunes on so many bootstrap resamples of the pools and averages the weights.
    /// That gives up some BLEU on the pools, for weights that depend less on their accidents.
    pub resamples: usize,
    /// The most passes over all directions.
    pub sweeps: usize,
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { fixed: Vec::new(), random_directions: 10, resamples: 0, sweeps: 10, seed: 1 }
    }
}

/// The corpus BLEU of each pool's best candidate; the first, among equals. Empty pools are skipped.
pub fn bleu(pools: &[Vec<Candidate>], weights: &[f64]) -> f64 {
    let pools: Vec<_> = pools.iter().map(|pool| Scored::new(pool, weights, 1)).collect();
    corpus_bleu(&pools)
}

/// Improves `start` on `pools`, one pool a sentence. The result depends on the arguments alone.
pub fn tune(pools: &[Vec<Candidate>], start: &[f64], options: &Options) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(options.seed);
    let directions = directions(pools, start.len(), options, &mut random);
    let scale = spread(pools, start).unwrap_or(1.0);
    let seeds: Vec<_> = (0..options.resamples.max(1)).map(|_| random.u64(..)).collect();
    let run = |&seed: &u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut copies = vec![u32::from(options.resamples == 0); pools.len()];
        if options.resamples > 0 {
            (0..pools.len()).for_each(|_| copies[random.u32(..pools.len() as u32) as usize] += 1);
        }
        let scored = pools.iter().zip(copies).map(|(pool, n)| Scored::new(pool, start, n));
        let mut climb = Climb { pools: scored.collect(), weights: start.to_vec(), scale };
        climb.run(&directions, options.sweeps, &mut random);
        let rescaled = options.fixed.is_empty().then(|| spread(pools, &climb.weights)).flatten();
        let factor = rescaled.map_or(1.0, |reached| scale / reached);
        climb.weights.iter().map(|weight| weight * factor).collect()
    };
    let runs: Vec<Vec<f64>> = seeds.par_iter().map(run).collect();
    // Changes are averaged, not weights, so that rounding cannot move a fixed one.
    let change = |feature: usize| runs.iter().map(|run| run[feature] - start[feature]).sum::<f64>();
    (0..start.len()).map(|feature| start[feature] + change(feature) / runs.len() as f64).collect()
}

/// A pool under the current weights.
struct Scored<'a> {
    candidates: &'a [Candidate],
    scores: Vec<f64>,
    /// How often the sentence is in the sample.
    copies: u32,
}

impl<'a> Scored<'a> {
    fn new(pool: &'a [Candidate], weights: &[f64], copies: u32) -> Self {
        let candidates = if copies == 0 { &[] } else { pool };
        let scores = candidates.iter().map(|candidate| dot(&candidate.features, weights)).collect();
        Self { candidates, scores, copies }
    }

    fn stats(&self, candidate: usize) -> Stats {
        std::iter::repeat_n(self.candidates[candidate].stats, self.copies as usize).sum()
    }

    fn best(&self) -> Option<usize> {
        (0..self.scores.len()).reduce(|a, b| if self.scores[b] > self.scores[a] { b } else { a })
    }
}

fn corpus_bleu(pools: &[Scored]) -> f64 {
    pools.iter().filter_map(|pool| Some(pool.stats(pool.best()?))).sum::<Stats>().score()
}

struct Climb<'a> {
    pools: Vec<Scored<'a>>,
    weights: Vec<f64>,
    /// The unit of steps: how far apart the scores in a pool were at the start.
    scale: f64,
}

impl Climb<'_> {
    /// Searches the directions in turn until none gains.
    fn run(&mut self, directions: &[Direction], sweeps: usize, random: &mut fastrand::Rng) {
        let mut order: Vec<_> = directions.iter().collect();
        order.sort_by_cached_key(|_| random.u64(..));
        let (mut reached, mut searches_in_vain) = (corpus_bleu(&self.pools), 0);
        for direction in order.iter().cycle().take(sweeps.saturating_mul(order.len())) {
            checkpoint();
            let (step, bleu) = direction.search(&self.pools, self.scale);
            searches_in_vain += 1;
            if bleu > reached + MIN_GAIN {
                direction.advance(step, &mut self.weights, &mut self.pools);
                (reached, searches_in_vain) = (bleu, 1);
            }
            if searches_in_vain == order.len() {
                break;
            }
        }
    }
}

/// One direction for each free feature that tells candidates apart, and random blends of those.
/// Each is scaled by its effect on scores, so the units of a feature do not matter.
fn directions(
    pools: &[Vec<Candidate>],
    features: usize,
    options: &Options,
    random: &mut fastrand::Rng,
) -> Vec<Direction> {
    let mut units = vec![0.0; features];
    let mut vectors = Vec::new();
    for feature in (0..features).filter(|feature| !options.fixed.contains(feature)) {
        if let Some(spread) = spread_of(pools, |candidate| candidate.features[feature]) {
            units[feature] = 1.0 / spread;
            vectors.push(vec![0.0; features]);
            vectors.last_mut().into_iter().for_each(|axis| axis[feature] = units[feature]);
        }
    }
    let free = vectors.len();
    for _ in 0..if free > 1 { options.random_directions } else { 0 } {
        let blend = |unit: &f64| unit * (2.0 * random.f64() - 1.0) / (free as f64).sqrt();
        vectors.push(units.iter().map(blend).collect());
    }
    vectors
        .into_par_iter()
        .inspect(|_| checkpoint())
        .map(|vector| Direction::new(pools, vector))
        .collect()
}

fn spread(pools: &[Vec<Candidate>], weights: &[f64]) -> Option<f64> {
    spread_of(pools, |candidate| dot(&candidate.features, weights))
}

/// The standard deviation of a value within pools, unless it varies by rounding alone.
fn spread_of(pools: &[Vec<Candidate>], value: impl Fn(&Candidate) -> f64) -> Option<f64> {
    checkpoint();
    let (mut deviations, mut squares, mut count) = (0.0, 0.0, 0);
    let mut values = Vec::new();
    for pool in pools {
        values.clear();
        values.extend(pool.iter().map(&value));
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        deviations += values.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
        squares += dot(&values, &values);
        count += values.len();
    }
    (deviations > 1e-12 * squares).then(|| (deviations / count as f64).sqrt())
}

fn dot(features: &[f64], weights: &[f64]) -> f64 {
    debug_assert_eq!(features.len(), weights.len());
    features.iter().zip(weights).map(|(feature, weight)| feature * weight).sum()
}

#[cfg(test)]
mod tests;
