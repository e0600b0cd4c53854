//! Minimum risk training (Smith and Eisner 2006): MERT's objective made smooth, by letting each
//! candidate count with its probability. With many features it fits fewer accidents.

use semtrans_metrics::bleu::{ORDER, Stats};

use super::{Candidate, dot, spread_of};
use crate::choice::softmax;
use crate::progress::checkpoint;

const STEPS: i32 = 40;
/// In units that spread the scores of a pool by 1.
const STEP_SIZE: f64 = 0.15;
/// The pull back to the starting weights.
const PRIOR: f64 = 0.001;

/// Matches, then totals, of each order, and last the reference's length.
type Counts = [f64; 2 * ORDER + 1];

fn counts(stats: &Stats) -> Counts {
    let mut values = stats.matches.iter().chain(&stats.totals).chain([&stats.reference_length]);
    std::array::from_fn(|_| values.next().map_or(0.0, |&value| value.into()))
}

/// Raises the BLEU of the expected counts, by Adam. The features in `fixed` keep their weights.
pub fn minimise_risk(pools: &[Vec<Candidate>], start: &[f64], fixed: &[usize]) -> Vec<f64> {
    let unit = |feature: usize| Some((feature, spread_of(pools, |c| c.features[feature])?));
    let free: Vec<(usize, f64)> =
        (0..start.len()).filter(|feature| !fixed.contains(feature)).filter_map(unit).collect();
    let mut weights = start.to_vec();
    let mut moments = vec![(0.0, 0.0); start.len()];
    for step in 1..=STEPS {
        checkpoint();
        let slopes = gradient(pools, &weights);
        for &(feature, unit) in &free {
            let slope = slopes[feature] / unit - PRIOR * (weights[feature] - start[feature]) * unit;
            let (mean, square): &mut (f64, f64) = &mut moments[feature];
            (*mean, *square) = (0.8 * *mean + 0.2 * slope, 0.99 * *square + 0.01 * slope * slope);
            let size = (*square / (1.0 - 0.99f64.powi(step))).sqrt() + 1e-9;
            weights[feature] += STEP_SIZE * *mean / (1.0 - 0.8f64.powi(step)) / size / unit;
        }
    }
    weights
}

/// Of the logarithm of BLEU.
fn gradient(pools: &[Vec<Candidate>], weights: &[f64]) -> Vec<f64> {
    let chances = |pool: &Vec<Candidate>| softmax(pool.iter().map(|c| dot(&c.features, weights)));
    let chances: Vec<Vec<f64>> = pools.iter().map(chances).collect();
    let mut expected: Counts = [1e-3; 2 * ORDER + 1];
    for (candidate, chance) in pools.iter().flatten().zip(chances.iter().flatten()) {
        expected.iter_mut().zip(counts(&candidate.stats)).for_each(|(sum, n)| *sum += chance * n);
    }
    let mut worth: Counts = [0.0; 2 * ORDER + 1];
    for order in 0..ORDER {
        worth[order] = 1.0 / (ORDER as f64 * expected[order]);
        worth[ORDER + order] = -1.0 / (ORDER as f64 * expected[ORDER + order]);
    }
    let (length, reference) = (expected[ORDER], expected[2 * ORDER]);
    // The brevity penalty, with its corner rounded.
    let is_short = 1.0 / (1.0 + (200.0 * (length / reference - 1.0)).exp());
    worth[ORDER] += is_short * reference / (length * length);

    let mut slopes = vec![0.0; weights.len()];
    for (pool, chances) in pools.iter().zip(&chances) {
        let gains: Vec<f64> = pool.iter().map(|c| dot(&counts(&c.stats), &worth)).collect();
        let mean = dot(&gains, chances);
        for ((candidate, chance), gain) in pool.iter().zip(chances).zip(gains) {
            let pull = chance * (gain - mean);
            slopes.iter_mut().zip(&candidate.features).for_each(|(sum, f)| *sum += pull * f);
        }
    }
    slopes
}
