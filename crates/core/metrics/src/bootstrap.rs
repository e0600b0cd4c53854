//! How much a corpus score owes to the choice of test items (Koehn 2004).

use std::ops::AddAssign;

use rayon::prelude::*;

/// The middle 95% of the scores of `resamples` corpora drawn from `items` with replacement.
pub fn bootstrap_interval<S: Copy + Default + AddAssign + Sync>(
    items: &[S],
    score: impl Fn(&S) -> f64 + Sync,
    resamples: usize,
    seed: u64,
) -> [f64; 2] {
    let mut random = fastrand::Rng::with_seed(seed);
    let generators: Vec<_> = (0..resamples.max(1)).map(|_| random.fork()).collect();
    let resample = |mut random: fastrand::Rng| {
        let mut sum = S::default();
        items.iter().for_each(|_| sum += items[random.u64(..items.len() as u64) as usize]);
        score(&sum)
    };
    let mut scores: Vec<f64> = generators.into_par_iter().map(resample).collect();
    scores.sort_unstable_by(f64::total_cmp);
    let tail = scores.len() / 40;
    [scores[tail], scores[scores.len() - 1 - tail]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_of_a_fair_coin_is_the_textbook_one() {
        let tosses: Vec<u32> = (0..400).map(|toss| toss % 2).collect();
        let interval = || bootstrap_interval(&tosses, |&heads| f64::from(heads), 4000, 1);
        // The standard deviation is 10.
        let [low, high] = interval();
        assert!((low - 180.4).abs() < 1.5 && (high - 219.6).abs() < 1.5, "{low} {high}");
        assert_eq!(interval(), [low, high]);
    }
}
