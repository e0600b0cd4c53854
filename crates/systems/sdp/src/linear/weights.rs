//! Tables of weights that features index by their hash.

use serde::{Deserialize, Serialize};

/// Where the row of `width` weights of a feature starts in a table of `size`.
#[inline(always)]
fn slot(feature: u64, size: usize, width: usize) -> usize {
    ((feature >> 32).wrapping_mul((size + 1 - width) as u64) >> 32) as usize
}

/// Weights in training.
pub struct Table(pub Vec<f32>);

impl Table {
    pub fn zeros(size: usize) -> Self {
        Self(vec![0.0; size])
    }

    pub fn mean(tables: &[Self]) -> Self {
        let sum = |at: usize| tables.iter().map(|table| table.0[at]).sum::<f32>();
        Self((0..tables[0].0.len()).map(|at| sum(at) / tables.len() as f32).collect())
    }

    #[inline(always)]
    pub fn slot(&self, feature: u64, width: usize) -> usize {
        slot(feature, self.0.len(), width)
    }

    pub fn score(&self, features: &[u64]) -> f32 {
        features.iter().map(|&feature| self.0[self.slot(feature, 1)]).sum()
    }

    /// The score of each of `width` classes.
    pub fn class_scores(&self, features: &[u64], width: usize) -> Vec<f32> {
        let mut scores = vec![0.0; width];
        for &feature in features {
            let row = &self.0[self.slot(feature, width)..][..width];
            scores.iter_mut().zip(row).for_each(|(score, weight)| *score += weight);
        }
        scores
    }

    pub fn freeze(&self) -> Weights {
        let largest = self.0.iter().fold(1e-9, |largest: f32, weight| largest.max(weight.abs()));
        let unit = largest / expand(i8::MAX) as f32;
        let code = |weight: &f32| (weight.abs() / unit).sqrt().round().copysign(*weight) as i8;
        Weights { codes: self.0.iter().map(code).collect(), unit }
    }
}

/// Trained weights, a byte each: parsing spends most of its time waiting for them to reach the
/// cache. A byte is the square root of its weight, which keeps the many small ones apart.
#[derive(Serialize, Deserialize)]
pub struct Weights {
    codes: Vec<i8>,
    unit: f32,
}

#[inline(always)]
fn expand(code: i8) -> i32 {
    i16::from(code).wrapping_mul(i16::from(code).wrapping_abs()).into()
}

impl Default for Weights {
    fn default() -> Self {
        Table::zeros(1).freeze()
    }
}

impl Weights {
    /// Whether rows of `width` fit and sums stay finite. Check this after deserialising.
    pub fn holds(&self, width: usize) -> bool {
        (1..=self.codes.len()).contains(&width) && self.unit.abs() < 1.0
    }

    pub fn score(&self, features: &[u64]) -> f32 {
        let weight = |&feature: &u64| expand(self.codes[slot(feature, self.codes.len(), 1)]);
        self.unit * features.iter().map(weight).fold(0, i32::wrapping_add) as f32
    }

    /// The score of each of `width` classes.
    pub fn class_scores(&self, features: &[u64], width: usize) -> Vec<f32> {
        let mut sums = vec![0i32; width];
        for &feature in features {
            let row = &self.codes[slot(feature, self.codes.len(), width)..][..width];
            sums.iter_mut().zip(row).for_each(|(sum, &code)| *sum = sum.wrapping_add(expand(code)));
        }
        sums.into_iter().map(|sum| self.unit * sum as f32).collect()
    }

    pub fn scores(&self, candidates: &Candidates) -> Vec<f32> {
        candidates.iter().map(|features| self.score(features)).collect()
    }

    pub fn best(&self, candidates: &Candidates) -> usize {
        argmax(&self.scores(candidates))
    }
}

/// Weights of either kind.
pub trait Lookup {
    /// Replaces `out` with the weight of each feature. The more are asked for at once, the more
    /// of the waits for memory overlap.
    fn look_up(&self, features: &[u64], out: &mut Vec<f32>);
}

impl Lookup for Table {
    fn look_up(&self, features: &[u64], out: &mut Vec<f32>) {
        let table = &self.0[..];
        out.resize(features.len(), 0.0);
        for (weight, &feature) in out.iter_mut().zip(features) {
            *weight = table[slot(feature, table.len(), 1)];
        }
    }
}

impl Lookup for Weights {
    fn look_up(&self, features: &[u64], out: &mut Vec<f32>) {
        let (codes, unit) = (&self.codes[..], self.unit);
        out.resize(features.len(), 0.0);
        for (weight, &feature) in out.iter_mut().zip(features) {
            *weight = codes[slot(feature, codes.len(), 1)].into();
        }
        out.iter_mut().for_each(|weight| *weight *= weight.abs() * unit);
    }
}

/// A list of lists of features.
#[derive(Default)]
pub struct Candidates {
    features: Vec<u64>,
    ends: Vec<usize>,
}

impl Candidates {
    /// Adds a candidate with the features that `describe` appends.
    pub fn push(&mut self, describe: impl FnOnce(&mut Vec<u64>)) {
        describe(&mut self.features);
        self.ends.push(self.features.len());
    }

    pub fn clear(&mut self) {
        self.features.clear();
        self.ends.clear();
    }

    pub fn feature_count(&self) -> usize {
        self.features.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u64]> {
        let starts = [&0].into_iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.features[start..end])
    }
}

/// The first of the highest.
pub fn argmax(scores: &[f32]) -> usize {
    (1..scores.len()).fold(0, |best, at| if scores[at] > scores[best] { at } else { best })
}

/// Turns scores into probabilities, none of which is zero.
pub fn softmax(mut scores: Vec<f32>) -> Vec<f32> {
    let highest = scores[argmax(&scores)];
    scores.iter_mut().for_each(|score| *score = (*score - highest).max(-30.0).exp());
    let total: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= total);
    scores
}
