//! The softmax layer, in loops that the compiler turns into vector instructions.

use serde::{Deserialize, Serialize};

pub const WIDTH: usize = 32;
const LANES: usize = 16;
/// The score of the classes that only fill up the last lanes.
const NEVER: f32 = -100.0;

pub type Vector = [f32; WIDTH];
type Lanes = [f32; LANES];

#[inline]
pub fn add_scaled<const N: usize>(sum: &mut [f32; N], factor: f32, vector: &[f32; N]) {
    sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}

/// A few classes, with each one's weight for each hidden unit.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Block {
    biases: Lanes,
    weights: [Lanes; WIDTH],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Output(Vec<Block>);

/// About half of the units are zero, and cost nothing.
fn active(hidden: &Vector) -> smallvec::SmallVec<[(usize, f32); WIDTH]> {
    hidden.iter().copied().enumerate().filter(|&(_, value)| value != 0.0).collect()
}

/// `exp(x)` for `x` up to 0, within 0.02% or 1e-13: many times as fast as the exact one.
#[inline]
fn quick_exp(x: f32) -> f32 {
    const ROUNDER: f32 = 12_582_912.0;
    let power = if x > -30.0 { x } else { -30.0 } * std::f32::consts::LOG2_E;
    let rounded = power + ROUNDER;
    let rest = power - (rounded - ROUNDER);
    let fraction = 0.999_928 + rest * (0.693_261 + rest * (0.242_611 + rest * 0.055_172));
    f32::from_bits(fraction.to_bits().wrapping_add(rounded.to_bits() << 23))
}

impl Output {
    pub fn new(classes: usize, mut weight: impl FnMut() -> f32) -> Self {
        let block = |first: usize| Block {
            biases: std::array::from_fn(|lane| if first + lane < classes { 0.0 } else { NEVER }),
            weights: std::array::from_fn(|_| std::array::from_fn(|_| weight())),
        };
        Self((0..classes).step_by(LANES).map(block).collect())
    }

    pub fn is_well_formed(&self, highest_class: usize) -> bool {
        let mut lanes = self.0.iter().flat_map(|block| block.weights.iter().chain([&block.biases]));
        highest_class / LANES < self.0.len()
            && lanes.all(|lanes| lanes.iter().all(|w| w.abs() <= 1e6))
    }

    /// Not normalised.
    pub fn score(&self, hidden: &Vector, class: usize) -> f32 {
        let (block, lane) = (&self.0[class / LANES], class % LANES);
        let terms = block.weights.iter().zip(hidden).map(|(weights, unit)| weights[lane] * unit);
        block.biases[lane] + terms.sum::<f32>()
    }

    /// Fills in each class's probability, and returns the logarithm of the normaliser.
    pub fn probabilities(&self, hidden: &Vector, values: &mut Vec<Lanes>) -> f32 {
        let active = active(hidden);
        let mut highest = [NEVER; LANES];
        values.clear();
        for block in &self.0 {
            let mut scores = block.biases;
            for &(unit, value) in &active {
                add_scaled(&mut scores, value, &block.weights[unit % WIDTH]);
            }
            for (highest, score) in highest.iter_mut().zip(scores) {
                *highest = if score > *highest { score } else { *highest };
            }
            values.push(scores);
        }
        let highest = highest.into_iter().fold(NEVER, f32::max);
        let mut totals = [0.0; LANES];
        for lanes in values.iter_mut() {
            lanes.iter_mut().for_each(|score| *score = quick_exp(*score - highest));
            add_scaled(&mut totals, 1.0, lanes);
        }
        let total: f32 = totals.iter().sum();
        let share = total.recip();
        values.as_flattened_mut().iter_mut().for_each(|value| *value *= share);
        highest + total.ln()
    }

    /// A step towards `class`. Returns the slope of the loss at each hidden unit.
    pub fn learn(
        &mut self,
        hidden: &Vector,
        class: usize,
        rate: f32,
        room: &mut Vec<Lanes>,
    ) -> Vector {
        self.probabilities(hidden, room);
        room.as_flattened_mut()[class] -= 1.0;
        let active = active(hidden);
        let mut slopes = [[0.0; LANES]; WIDTH];
        for (block, errors) in self.0.iter_mut().zip(room.iter()) {
            if errors.iter().all(|error| error.abs() < 1e-3) {
                continue;
            }
            add_scaled(&mut block.biases, -rate, errors);
            for &(unit, value) in &active {
                let (slope, weights) =
                    (&mut slopes[unit % WIDTH], &mut block.weights[unit % WIDTH]);
                (0..LANES).for_each(|lane| slope[lane] += errors[lane] * weights[lane]);
                add_scaled(weights, -rate * value, errors);
            }
        }
        slopes.map(|lanes| lanes.iter().sum())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_exponential_is_close() {
        for x in (0..5000).map(|step| step as f32 * -0.01) {
            assert!((super::quick_exp(x) - x.exp()).abs() <= 2e-4 * x.exp() + 1e-13, "{x}");
        }
    }
}
