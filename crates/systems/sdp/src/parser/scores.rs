//! The scores of the parts and families of one sentence, each computed once.

use super::families::{Describer, Part};
use crate::linear::{Lookup, join};

/// Remembers scores by hash. A newcomer evicts whatever held its slot.
struct Memo(Vec<(u32, f32)>);

impl Memo {
    fn new(slots: usize) -> Self {
        Self(vec![(0, 0.0); slots])
    }

    #[inline(always)]
    fn place(&self, hash: u64) -> (usize, u32) {
        (((hash >> 32).wrapping_mul(self.0.len() as u64) >> 32) as usize, (hash >> 8) as u32 | 1)
    }

    #[inline(always)]
    fn get(&self, hash: u64) -> Option<f32> {
        let (slot, check) = self.place(hash);
        (self.0[slot].0 == check).then_some(self.0[slot].1)
    }

    fn set(&mut self, hash: u64, score: f32) {
        let (slot, check) = self.place(hash);
        self.0[slot] = (check, score);
    }
}

pub struct Scores<'a> {
    describer: Describer<'a>,
    weights: &'a dyn Lookup,
    parts: Memo,
    families: Memo,
    /// Those still to be weighed, and the hash and range of each part among them.
    features: Vec<u64>,
    pending: Vec<(u64, std::ops::Range<usize>)>,
    values: Vec<f32>,
}

impl<'a> Scores<'a> {
    pub fn new(describer: Describer<'a>, weights: &'a dyn Lookup) -> Self {
        let choices = describer.lattice.choices.len();
        let (parts, families) = (Memo::new(48 * choices), Memo::new(24 * choices));
        let (features, values) = (Vec::with_capacity(256), Vec::with_capacity(256));
        Self { describer, weights, parts, families, features, pending: Vec::new(), values }
    }

    #[inline]
    pub fn part(&mut self, part: Part) -> f32 {
        self.parts.get(part.hash()).unwrap_or_else(|| {
            self.postpone(part);
            self.settle()
        })
    }

    pub fn family(&mut self, own: usize, children: &[usize]) -> f32 {
        let hash = children.iter().fold(join([own as u64, 0]), |all, &one| join([all, one as u64]));
        if let Some(score) = self.families.get(hash) {
            return score;
        }
        let (describer, mut score) = (self.describer, 0.0);
        describer.frame(own, children, &mut self.features);
        describer.family_parts(own, children, |part| match self.parts.get(part.hash()) {
            Some(known) => score += known,
            None => self.postpone(part),
        });
        score += self.settle();
        self.families.set(hash, score);
        score
    }

    fn postpone(&mut self, part: Part) {
        let start = self.features.len();
        self.describer.part(part, &mut self.features);
        self.pending.push((part.hash(), start..self.features.len()));
    }

    /// Weighs all that is pending, and returns the sum.
    fn settle(&mut self) -> f32 {
        self.weights.look_up(&self.features, &mut self.values);
        let first_part = self.pending.first().map_or(self.values.len(), |(_, range)| range.start);
        let mut total: f32 = self.values[..first_part].iter().sum();
        for (hash, range) in self.pending.drain(..) {
            let score = self.values[range].iter().sum();
            self.parts.set(hash, score);
            total += score;
        }
        self.features.clear();
        total
    }
}
