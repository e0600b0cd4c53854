//! Trained classifiers, and the features that they are asked about.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::atom::{Atom, mix};
use crate::table::Table;

/// Training never gets near this.
const MAX_WEIGHT: f32 = 1e3;
/// Outcomes this far below the best one add nothing to the normaliser.
pub(super) const NEGLIGIBLE: f32 = 12.0;

/// Outcomes with their log probabilities.
pub type Distribution = SmallVec<[(u32, f32); 4]>;

/// The features of one decision. Each call of [`Features::add`] is a template of its own.
pub struct Features {
    pub(super) keys: SmallVec<[u32; 64]>,
    template: Atom,
}

impl Features {
    /// Decisions in different groups share no weights.
    pub fn in_group(group: Atom) -> Self {
        Self { keys: SmallVec::new(), template: group }
    }

    /// Starts another run of templates.
    pub fn regroup(&mut self, group: Atom) {
        self.template = group;
    }

    #[inline]
    pub fn add<const N: usize>(&mut self, atoms: [Atom; N]) {
        self.template = self.template.wrapping_add(1);
        self.keys.push(mix([self.template, mix(atoms)]) as u32);
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Weight {
    pub(super) outcome: u32,
    pub(super) value: f32,
}

/// Where a feature's weights start and end.
pub(super) type Row = (u32, u32);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Classifier {
    pub(super) rows: Table<Row>,
    pub(super) weights: Vec<Weight>,
    pub(super) outcome_count: u32,
}

impl Classifier {
    /// The outcomes in `menu` that are within `margin` of the best one, best first.
    pub fn rank(
        &self,
        features: &Features,
        menu: impl Iterator<Item = u32>,
        margin: f32,
    ) -> Distribution {
        let mut totals: SmallVec<[f32; 1024]> = smallvec::smallvec![0.0; self.outcome_count as _];
        let rows = self.rows.get_all(&features.keys);
        let starts = rows.iter().filter_map(|row| self.weights.get(row.0 as usize));
        std::hint::black_box(starts.fold(0, |all, weight| all ^ weight.outcome));
        for &row in &rows {
            for weight in &self.weights[span(row)] {
                totals[weight.outcome as usize] += weight.value;
            }
        }
        let total = |outcome| (outcome, totals.get(outcome as usize).copied().unwrap_or(0.0));
        let scored: SmallVec<[(u32, f32); 128]> = menu.map(total).collect();
        let best = scored.iter().fold(f32::MIN, |best, scored| best.max(scored.1));
        let near = |margin: f32| scored.iter().filter(move |scored| scored.1 >= best - margin);
        let normaliser = best + near(NEGLIGIBLE).map(|s| (s.1 - best).exp()).sum::<f32>().ln();
        let mut ranked: Distribution = near(margin).map(|s| (s.0, s.1 - normaliser)).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }

    pub fn weight_count(&self) -> usize {
        self.weights.len()
    }

    pub fn is_valid(&self, outcome_limit: usize) -> bool {
        let fits = |(start, end): Row| start <= end && end as usize <= self.weights.len();
        self.outcome_count as usize <= outcome_limit
            && self.rows.values().all(fits)
            && self
                .weights
                .iter()
                .all(|w| w.outcome < self.outcome_count && w.value.abs() < MAX_WEIGHT)
    }
}

/// A classifier of yes or no, which needs just one weight for each feature.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Judge(pub(super) Table<f32>);

impl Judge {
    /// Of yes.
    pub fn log_probability(&self, features: &Features) -> f32 {
        let odds: f32 = self.0.get_all(&features.keys).iter().sum();
        odds.min(0.0) - (-odds.abs()).exp().ln_1p()
    }

    pub fn weight_count(&self) -> usize {
        self.0.values().count()
    }

    pub fn is_valid(&self) -> bool {
        self.0.values().all(|weight| weight.abs() < MAX_WEIGHT)
    }
}

pub(super) fn span((start, end): Row) -> std::ops::Range<usize> {
    start as usize..end as usize
}
