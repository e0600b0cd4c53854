//! Och's exact search along one direction. Each candidate's score is a line in the step size, so
//! BLEU changes only at the corners of each pool's upper envelope.

use semtrans_metrics::bleu::Stats;

use super::{Candidate, Scored, dot};

// These three are in units of the spread of scores.
/// The longest step. Without a bound, one lucky leap can drown out the fixed weights for good.
const REACH: f64 = 2.0;
/// A narrower interval may be made by rounding alone.
const MIN_WIDTH: f64 = 1e-7;
/// How far to go into a wide interval.
const MARGIN: f64 = 0.25;

pub(super) struct Direction {
    vector: Vec<f64>,
    /// For each pool, the candidates' slopes and places, sorted. Weights do not affect this.
    slopes: Vec<Vec<(f64, usize)>>,
}

/// A stretch of an envelope.
struct Segment {
    start: f64,
    slope: f64,
    score: f64,
    candidate: usize,
}

impl Direction {
    pub fn new(pools: &[Vec<Candidate>], vector: Vec<f64>) -> Self {
        let sorted = |pool: &Vec<Candidate>| {
            // Adding zero turns -0 into 0, which must sort as equal.
            let slopes = pool.iter().map(|candidate| dot(&candidate.features, &vector) + 0.0);
            let mut slopes: Vec<_> = slopes.zip(0..).collect();
            slopes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            slopes
        };
        Self { slopes: pools.iter().map(sorted).collect(), vector }
    }

    /// The step within reach with the highest BLEU, the shortest among equals, and that BLEU.
    pub fn search(&self, pools: &[Scored], scale: f64) -> (f64, f64) {
        let reach = REACH * scale;
        let mut stats = Stats::default();
        let (mut corners, mut contenders, mut envelope) = (Vec::new(), Vec::new(), Vec::new());
        for (pool, slopes) in pools.iter().zip(&self.slopes).filter(|p| !p.0.scores.is_empty()) {
            keep_contenders(slopes, &pool.scores, reach, &mut contenders);
            upper_envelope(&contenders, &pool.scores, &mut envelope);
            stats +=
                envelope.first().map_or_else(Stats::default, |first| pool.stats(first.candidate));
            corners.extend(envelope.windows(2).map(|pair| {
                (pair[1].start.clamp(-reach, reach), pool, pair[0].candidate, pair[1].candidate)
            }));
        }
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut best, mut low) = ((0.0_f64, f64::NEG_INFINITY), -reach);
        let mut consider = |high: f64, stats: &Stats| {
            let low = std::mem::replace(&mut low, high);
            if high - low > MIN_WIDTH * scale {
                let margin = (MARGIN * scale).min((high - low) / 2.0);
                let (step, bleu) = (0.0_f64.max(low + margin).min(high - margin), stats.score());
                if (bleu, -step.abs()) > (best.1, -best.0.abs()) {
                    best = (step, bleu);
                }
            }
        };
        for (at, pool, before, after) in corners {
            consider(at, &stats);
            stats += pool.stats(after);
            stats -= pool.stats(before);
        }
        consider(reach, &stats);
        best
    }

    pub fn advance(&self, step: f64, weights: &mut [f64], pools: &mut [Scored]) {
        weights.iter_mut().zip(&self.vector).for_each(|(weight, part)| *weight += step * part);
        for (pool, slopes) in pools.iter_mut().zip(&self.slopes).filter(|p| p.0.copies > 0) {
            slopes.iter().for_each(|&(slope, candidate)| pool.scores[candidate] += step * slope);
        }
    }
}

/// Drops the many lines that lie below the present best at both ends of the reach.
fn keep_contenders(
    slopes: &[(f64, usize)],
    scores: &[f64],
    reach: f64,
    contenders: &mut Vec<(f64, usize)>,
) {
    let lines = slopes.iter().map(|&(slope, candidate)| (slope, scores[candidate]));
    let best = lines.fold((0.0, f64::MIN), |best, line| if line.1 > best.1 { line } else { best });
    contenders.resize(slopes.len(), (0.0, 0));
    let mut kept = 0;
    for &(slope, candidate) in slopes {
        // Written without a branch, which could not be predicted.
        contenders[kept] = (slope, candidate);
        kept += usize::from(scores[candidate] + reach * (slope - best.0).abs() >= best.1);
    }
    contenders.truncate(kept);
}

fn upper_envelope(slopes: &[(f64, usize)], scores: &[f64], envelope: &mut Vec<Segment>) {
    envelope.clear();
    let mut push = |&(slope, candidate): &(f64, usize)| {
        let (score, mut start) = (scores[candidate], f64::NEG_INFINITY);
        while let Some(last) = envelope.last() {
            if slope == last.slope && score <= last.score {
                return;
            }
            start = (last.score - score) / (slope - last.slope);
            if start > last.start {
                break;
            }
            start = f64::NEG_INFINITY;
            envelope.pop();
        }
        envelope.push(Segment { start, slope, score, candidate });
    };
    slopes.iter().for_each(&mut push);
}
