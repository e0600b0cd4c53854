//! The weights of hashed features.

use serde::{Deserialize, Serialize};

const BITS: u32 = 19;

/// Saved as the gaps between the weights that are not zero.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Vec<(u32, f32)>", from = "Vec<(u32, f32)>")]
pub struct Weights(pub Vec<f32>);

impl Weights {
    pub fn zero() -> Self {
        Self(vec![0.0; 1 << BITS])
    }

    #[inline]
    pub fn slot(feature: u64) -> usize {
        (feature >> (64 - BITS)) as usize
    }

    /// The feature `offset` slots on. Those of one cue with each label then share cache lines.
    #[inline]
    pub fn neighbour(feature: u64, offset: u32) -> u64 {
        feature.wrapping_add(u64::from(offset) << (64 - BITS))
    }

    #[inline]
    pub fn get(&self, feature: u64) -> f32 {
        self.0[Self::slot(feature)]
    }
}

impl From<Weights> for Vec<(u32, f32)> {
    fn from(weights: Weights) -> Self {
        let mut previous = 0;
        let set = (0..).zip(weights.0).filter(|&(_, weight)| weight != 0.0);
        set.map(|(slot, weight)| (slot - std::mem::replace(&mut previous, slot), weight)).collect()
    }
}

impl From<Vec<(u32, f32)>> for Weights {
    fn from(gaps: Vec<(u32, f32)>) -> Self {
        let (mut weights, mut slot) = (Self::zero(), 0);
        for (gap, weight) in gaps {
            slot = (slot + gap as usize) % weights.0.len();
            weights.0[slot] = weight;
        }
        weights
    }
}
