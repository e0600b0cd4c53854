//! Explains a query as a weighted sum of training examples (ridge regression in its dual form).
//!
//! The same weights, applied to anything else that is known of those examples, predict it for the
//! query: the words of a translation from the words of its source, or a graph from a sentence.

use rustc_hash::FxHashMap;

/// Examples are added in rounds, each time those that best explain what is still unexplained.
const ROUNDS: usize = 3;
const EXAMPLES_PER_ROUND: usize = 14;
const SWEEPS: usize = 5;
/// A feature that more examples have is not worth following to them.
const MAX_POSTINGS: usize = 2000;

/// Examples as sets of hashed features.
#[derive(Clone, Debug, Default)]
pub struct Regression {
    numbers: FxHashMap<u64, u32>,
    rows: Vec<Vec<u32>>,
    postings: Vec<Vec<u32>>,
    ridge: f32,
}

impl Regression {
    pub fn new(examples: impl IntoIterator<Item = Vec<u64>>, ridge: f32) -> Self {
        let mut regression = Self { ridge, ..Self::default() };
        for (example, features) in (0..).zip(examples) {
            let mut row = Vec::with_capacity(features.len());
            for feature in features {
                let number = *regression.numbers.entry(feature).or_insert_with(|| {
                    regression.postings.push(Vec::new());
                    regression.postings.len() as u32 - 1
                });
                let postings = &mut regression.postings[number as usize];
                if postings.last() != Some(&example) {
                    postings.push(example);
                    row.push(number);
                }
            }
            regression.rows.push(row);
        }
        regression
    }

    /// How many examples have the feature.
    pub fn frequency(&self, feature: u64) -> usize {
        self.numbers.get(&feature).map_or(0, |&number| self.postings[number as usize].len())
    }

    /// The examples that matter to `query`, with their weights.
    pub fn explain(&self, query: &[u64]) -> Vec<(usize, f32)> {
        let mut wanted: Vec<usize> =
            query.iter().filter_map(|f| Some(*self.numbers.get(f)? as usize)).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let mut residual = vec![0.0f32; self.postings.len()];
        wanted.iter().for_each(|&feature| residual[feature] = 1.0);
        let mut chosen: Vec<(usize, f32)> = Vec::new();
        for _ in 0..ROUNDS {
            self.choose(&wanted, &residual, &mut chosen);
            for _ in 0..SWEEPS {
                for (example, weight) in &mut chosen {
                    let row = &self.rows[*example];
                    let overlap: f32 = row.iter().map(|&feature| residual[feature as usize]).sum();
                    // Half steps let like examples share the weight, where the first would take all.
                    let step =
                        0.5 * (overlap - self.ridge * *weight) / (row.len() as f32 + self.ridge);
                    *weight += step;
                    row.iter().for_each(|&feature| residual[feature as usize] -= step);
                }
            }
        }
        chosen
    }

    fn choose(&self, wanted: &[usize], residual: &[f32], chosen: &mut Vec<(usize, f32)>) {
        let mut overlaps = vec![0.0f32; self.rows.len()];
        for &feature in wanted {
            for &example in self.postings[feature].iter().take(MAX_POSTINGS) {
                overlaps[example as usize] += residual[feature];
            }
        }
        chosen.iter().for_each(|&(example, _)| overlaps[example] = 0.0);
        let gain = |(example, overlap): (usize, &f32)| {
            (overlap * overlap / self.rows[example].len() as f32, example)
        };
        let mut gains: Vec<(f32, usize)> =
            overlaps.iter().enumerate().filter(|(_, o)| **o > 0.0).map(gain).collect();
        let by_gain = |a: &(f32, usize), b: &(f32, usize)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        if gains.len() > EXAMPLES_PER_ROUND {
            gains.select_nth_unstable_by(EXAMPLES_PER_ROUND, by_gain);
            gains.truncate(EXAMPLES_PER_ROUND);
        }
        gains.sort_unstable_by(by_gain);
        chosen.extend(gains.into_iter().map(|(_, example)| (example, 0.0)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_query_is_explained_by_its_parts() {
        let regression = Regression::new([vec![1, 2], vec![3, 4], vec![5, 6], vec![1, 2]], 0.01);
        let mut weights = [0.0; 4];
        regression
            .explain(&[1, 2, 3, 4, 9])
            .into_iter()
            .for_each(|(e, weight)| weights[e] = weight);
        assert!((weights[0] + weights[3] - 1.0).abs() < 0.02 && (weights[1] - 1.0).abs() < 0.02);
        assert!(weights[3] > 0.2 && weights[2] == 0.0);
    }
}
