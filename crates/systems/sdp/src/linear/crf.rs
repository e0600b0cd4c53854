//! A linear-chain conditional random field (Lafferty, McCallum and Pereira 2001).

use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};

use super::{Candidates, Learner, Table, Weights, argmax, join, softmax};

const EPOCHS: usize = 4;

/// A sequence is given as the features of each position.
#[derive(Serialize, Deserialize)]
pub struct Crf {
    classes: usize,
    weights: Weights,
}

/// The feature whose row scores what follows `class`.
fn transition(class: usize) -> [u64; 1] {
    [join([u64::MAX, class as u64])]
}

impl Crf {
    pub fn train(mut examples: Vec<(Candidates, Vec<usize>)>, classes: usize) -> Self {
        let features: usize = examples.iter().map(|(sequence, _)| sequence.feature_count()).sum();
        let mut learner = Learner::new(features.min(classes << 17).min(1 << 21) + classes, 0.15);
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..EPOCHS {
            random.shuffle(&mut examples);
            for (sequence, gold) in &examples {
                checkpoint();
                let (mut states, mut steps) = expectations(&learner.weights, sequence, classes);
                gold.iter().zip(&mut states).for_each(|(&class, state)| state[class] -= 1.0);
                gold.windows(2).for_each(|pair| steps[pair[0]][pair[1]] -= 1.0);
                sequence
                    .iter()
                    .zip(&states)
                    .for_each(|(features, state)| learner.update(features, state));
                (0..classes).for_each(|class| learner.update(&transition(class), &steps[class]));
            }
        }
        Self { classes, weights: learner.weights.freeze() }
    }

    /// The most probable classes (Viterbi).
    pub fn tag(&self, sequence: &Candidates) -> Vec<usize> {
        let steps = transitions(self.classes, |row| self.weights.class_scores(row, self.classes));
        let mut best: Vec<Vec<f32>> = Vec::new();
        for features in sequence.iter() {
            let mut scores = self.weights.class_scores(features, self.classes);
            if let Some(before) = best.last() {
                let mut entering = vec![f32::MIN; self.classes];
                for (score, row) in before.iter().zip(&steps) {
                    entering
                        .iter_mut()
                        .zip(row)
                        .for_each(|(best, step)| *best = best.max(score + step));
                }
                scores.iter_mut().zip(entering).for_each(|(score, entering)| *score += entering);
            }
            best.push(scores);
        }
        let mut classes: Vec<usize> = Vec::new();
        for mut scores in best.into_iter().rev() {
            if let Some(&next) = classes.last() {
                scores.iter_mut().zip(&steps).for_each(|(score, row)| *score += row[next]);
            }
            classes.push(argmax(&scores));
        }
        classes.reverse();
        classes
    }

    pub fn has_classes(&self, classes: usize) -> bool {
        self.classes == classes && self.weights.holds(classes)
    }
}

fn transitions(classes: usize, scores: impl Fn(&[u64]) -> Vec<f32>) -> Vec<Vec<f32>> {
    (0..classes).map(|class| scores(&transition(class))).collect()
}

fn normalised(mut values: Vec<f32>) -> Vec<f32> {
    let total: f32 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    values
}

fn product(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

/// Adds `factor` times `row` to `sum`, unless that is too little to matter.
fn add_scaled(sum: &mut [f32], factor: f32, row: &[f32]) {
    if factor > 1e-7 {
        sum.iter_mut().zip(row).for_each(|(sum, value)| *sum += factor * value);
    }
}

/// A vector that sums to 1 times a matrix.
fn apply(vector: &[f32], matrix: &[Vec<f32>]) -> Vec<f32> {
    let mut result = vec![0.0; vector.len()];
    vector.iter().zip(matrix).for_each(|(&factor, row)| add_scaled(&mut result, factor, row));
    result
}

/// The probability of each class at each position, and the expected count of each transition.
fn expectations(
    weights: &Table,
    sequence: &Candidates,
    classes: usize,
) -> (Vec<Vec<f32>>, Vec<Vec<f32>>) {
    let mut steps = transitions(classes, |row| weights.class_scores(row, classes));
    steps.iter_mut().flatten().for_each(|step| *step = step.exp());
    let back: Vec<Vec<f32>> =
        (0..classes).map(|to| steps.iter().map(|row| row[to]).collect()).collect();
    let local: Vec<_> =
        sequence.iter().map(|at| softmax(weights.class_scores(at, classes))).collect();

    let mut states: Vec<Vec<f32>> = Vec::new();
    for local in &local {
        let entering = states.last().map(|before| product(&apply(before, &steps), local));
        states.push(entering.map_or_else(|| local.clone(), normalised));
    }
    let mut counts = vec![vec![0.0; classes]; classes];
    let mut backward = vec![1.0; classes];
    for at in (1..local.len()).rev() {
        let ahead = normalised(product(&local[at], &backward));
        backward = apply(&ahead, &back);
        let joint = product(&states[at - 1], &backward);
        let total: f32 = joint.iter().sum();
        for (row, forward) in counts.iter_mut().zip(&states[at - 1]) {
            add_scaled(row, forward / total, &ahead);
        }
        states[at - 1] = normalised(joint);
    }
    (states, counts.iter().zip(&steps).map(|(counts, steps)| product(counts, steps)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inference_agrees_with_enumeration() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..50 {
            let weights =
                Table((0..999).map(|_| (random.i32(-127..=127).pow(2) as f32) / 5e3).collect());
            let mut sequence = Candidates::default();
            (0..4).for_each(|_| sequence.push(|out| out.push(random.u64(..))));
            let steps = transitions(3, |row| weights.class_scores(row, 3));
            let score = |path: &[usize; 4]| -> f32 {
                let states =
                    sequence.iter().zip(path).map(|(at, &c)| weights.class_scores(at, 3)[c]);
                states.chain(path.windows(2).map(|pair| steps[pair[0]][pair[1]])).sum()
            };
            let paths: Vec<_> =
                (0..81).map(|code| [1, 3, 9, 27].map(|unit| code / unit % 3)).collect();
            let chances = softmax(paths.iter().map(score).collect());
            let (mut states, mut counts) = expectations(&weights, &sequence, 3);
            for (path, chance) in paths.iter().zip(&chances) {
                path.iter().enumerate().for_each(|(at, &class)| states[at][class] -= chance);
                path.windows(2).for_each(|pair| counts[pair[0]][pair[1]] -= chance);
            }
            assert!(states.iter().chain(&counts).flatten().all(|rest| rest.abs() < 1e-4));
            assert_eq!(
                Crf { classes: 3, weights: weights.freeze() }.tag(&sequence),
                paths[argmax(&chances)]
            );
        }
    }
}
