//! The scores of the parts and families of one sentence, each computed once.

use super::families::{Describer, Part};
use crate::linear::join;

/// Remembers scores by hash. A newcomer evicts whatever held its slot.
struct Memo(Vec<(u32, f32)>);

impl Memo {
    fn new(slots: usize) -> Self {
        Self(vec![(0, 0.0); slots])
    }

    #[inline(always)]
    fn get(&mut self, hash: u64, compute: impl FnOnce() -> f32) -> f32 {
        let (slot, check) = (((hash >> 32) * self.0.len() as u64) >> 32, (hash >> 8) as u32 | 1);
        let entry = &mut self.0[slot as usize];
        if entry.0 != check {
            *entry = (check, compute());
        }
        entry.1
    }
}

/// Sums the weights of features.
pub type Weigh<'a> = &'a dyn Fn(&[u64]) -> f32;

pub struct Scores<'a> {
    describer: Describer<'a>,
    weigh: Weigh<'a>,
    parts: Memo,
    families: Memo,
    features: Vec<u64>,
}

impl<'a> Scores<'a> {
    pub fn new(describer: Describer<'a>, weigh: Weigh<'a>) -> Self {
        let choices = describer.lattice.choices.len();
        let (parts, families) = (Memo::new(64 * choices), Memo::new(32 * choices));
        Self { describer, weigh, parts, families, features: Vec::with_capacity(256) }
    }

    pub fn part(&mut self, part: Part) -> f32 {
        let Self { describer, weigh, parts, features, .. } = self;
        parts.get(part.hash(), || compute(describer, weigh, part, features))
    }

    pub fn family(&mut self, own: usize, children: &[usize]) -> f32 {
        let hash = children.iter().fold(join([own as u64, 0]), |all, &one| join([all, one as u64]));
        let Self { describer, weigh, parts, families, features } = self;
        families.get(hash, || {
            features.clear();
            describer.frame(own, children, features);
            let mut score = weigh(features);
            describer.family_parts(own, children, |part| {
                score += parts.get(part.hash(), || compute(describer, weigh, part, features));
            });
            score
        })
    }
}

#[inline(never)]
fn compute(describer: &Describer, weigh: Weigh, part: Part, features: &mut Vec<u64>) -> f32 {
    features.clear();
    describer.part(part, features);
    weigh(features)
}
