//! Collects examples and fits weights to them by AdaGrad.

use rustc_hash::FxHashMap;
use semtrans_learn::AdaGrad;
use semtrans_learn::progress::{Stage, checkpoint};
use smallvec::SmallVec;

use super::classifier::{Classifier, Features, Judge, NEGLIGIBLE, Row, Weight, span};
use crate::table::Table;

const LEARNING_RATE: f32 = 0.15;
const DAMPING: f32 = 0.5;
/// An example whose outcome is already this likely teaches nothing.
const SURE: f32 = 0.995;
const MIN_FEATURE_COUNT: u32 = 2;
const MIN_WEIGHT: f32 = 0.02;

/// How many passes are made, and the stage that each is a step of.
#[derive(Clone, Copy)]
pub struct Epochs<'a> {
    pub count: usize,
    pub stage: &'a Stage,
}

#[derive(Clone, Copy)]
struct Example {
    features: Row,
    menu: u32,
    outcome: u32,
}

/// Collects the decisions to learn from.
#[derive(Default)]
pub struct Examples {
    examples: Vec<Example>,
    features: Vec<u32>,
    menus: indexmap::IndexSet<Vec<u32>, rustc_hash::FxBuildHasher>,
    menu: Vec<u32>,
}

impl Examples {
    /// A decision whose outcome is forced, or is not on the menu, is left out.
    pub fn add(&mut self, features: &Features, menu: impl Iterator<Item = u32>, outcome: u32) {
        self.menu.clear();
        self.menu.extend(menu);
        if self.menu.len() < 2 || !self.menu.contains(&outcome) {
            return;
        }
        let known = self.menus.get_index_of(&self.menu);
        let menu = known.unwrap_or_else(|| self.menus.insert_full(self.menu.clone()).0) as u32;
        let start = self.features.len() as u32;
        self.features.extend_from_slice(&features.keys);
        let features = (start, self.features.len() as u32);
        self.examples.push(Example { features, menu, outcome });
    }

    pub fn add_binary(&mut self, features: &Features, outcome: bool) {
        self.add(features, 0..2, outcome.into());
    }

    pub fn train(self, epochs: Epochs) -> Classifier {
        let (rows, learned) = self.fit(epochs);
        let (mut kept, mut weights) = (Vec::new(), Vec::new());
        for (key, row) in rows {
            let start = weights.len() as u32;
            weights.extend(
                learned[span(row)].iter().filter(|weight| weight.value.abs() >= MIN_WEIGHT),
            );
            if weights.len() as u32 > start {
                kept.push((key, (start, weights.len() as u32)));
            }
        }
        let outcome_count =
            weights.iter().map(|weight: &Weight| weight.outcome + 1).max().unwrap_or(0);
        Classifier { rows: Table::new(kept), weights, outcome_count }
    }

    /// For examples from [`Examples::add_binary`].
    pub fn train_judge(self, epochs: Epochs) -> Judge {
        let (rows, weights) = self.fit(epochs);
        let signed =
            |weight: &Weight| if weight.outcome == 1 { weight.value } else { -weight.value };
        let odds = rows.map(|(key, row)| (key, weights[span(row)].iter().map(signed).sum::<f32>()));
        Judge(Table::new(odds.filter(|(_, weight)| weight.abs() >= MIN_WEIGHT).collect()))
    }

    /// Each feature's key and row, and the weights.
    fn fit(mut self, epochs: Epochs) -> (impl Iterator<Item = (u32, Row)>, Vec<Weight>) {
        let (keys, rows, weights) = self.lay_out();
        let outcome_count = self.menus.iter().flatten().max().map_or(0, |last| last + 1);
        let mut trainer = Trainer {
            adagrad: AdaGrad::new(weights.len(), LEARNING_RATE, DAMPING),
            weights,
            totals: vec![0.0; outcome_count as usize],
            gradient: vec![0.0; outcome_count as usize],
        };
        let mut random = fastrand::Rng::with_seed(1);
        let mut active = Vec::new();
        for _ in 0..epochs.count {
            random.shuffle(&mut self.examples);
            for example in &self.examples {
                checkpoint();
                active.clear();
                active.extend(
                    self.features[span(example.features)].iter().map(|&f| rows[f as usize]),
                );
                trainer.learn(&active, &self.menus[example.menu as usize], example.outcome);
            }
            epochs.stage.advance(1);
        }
        (keys.into_iter().zip(rows), trainer.weights)
    }

    /// Replaces the features' keys by numbers, and gives each number its key and its row of weights.
    fn lay_out(&mut self) -> (Vec<u32>, Vec<Row>, Vec<Weight>) {
        let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
        let mut seen: Vec<(u32, u32, SmallVec<[u32; 2]>)> = Vec::new();
        for example in &self.examples {
            checkpoint();
            for feature in &mut self.features[span(example.features)] {
                *feature = *numbers.entry(*feature).or_insert_with(|| {
                    seen.push((*feature, 0, SmallVec::new()));
                    seen.len() as u32 - 1
                });
                let (_, count, outcomes) = &mut seen[*feature as usize];
                *count += 1;
                if !outcomes.contains(&example.outcome) {
                    outcomes.push(example.outcome);
                }
            }
        }
        let mut weights = Vec::new();
        let (keys, rows) = (seen.into_iter())
            .map(|(key, count, outcomes)| {
                let start = weights.len() as u32;
                if count >= MIN_FEATURE_COUNT {
                    weights.extend(outcomes.iter().map(|&outcome| Weight { outcome, value: 0.0 }));
                }
                (key, (start, weights.len() as u32))
            })
            .unzip();
        (keys, rows, weights)
    }
}

struct Trainer {
    weights: Vec<Weight>,
    adagrad: AdaGrad,
    /// By outcome. Only the entries of the menu at hand mean anything.
    totals: Vec<f32>,
    /// By outcome. Zero between examples.
    gradient: Vec<f32>,
}

impl Trainer {
    fn learn(&mut self, rows: &[Row], menu: &[u32], outcome: u32) {
        let totals = &mut self.totals;
        menu.iter().for_each(|&option| totals[option as usize] = 0.0);
        for weight in rows.iter().flat_map(|&row| &self.weights[span(row)]) {
            totals[weight.outcome as usize] += weight.value;
        }
        let best = menu.iter().fold(f32::MIN, |best, &option| best.max(totals[option as usize]));
        let mut normaliser = 0.0;
        for &option in menu {
            let total = &mut totals[option as usize];
            *total = if *total < best - NEGLIGIBLE { 0.0 } else { (*total - best).exp() };
            normaliser += *total;
        }
        if totals[outcome as usize] > SURE * normaliser {
            return;
        }
        for &option in menu {
            let wanted = f32::from(option == outcome);
            self.gradient[option as usize] = wanted - totals[option as usize] / normaliser;
        }
        for at in rows.iter().flat_map(|&row| span(row)) {
            let gradient = self.gradient[self.weights[at].outcome as usize];
            if gradient.abs() > 1e-3 {
                self.weights[at].value += self.adagrad.step(at, gradient);
            }
        }
        menu.iter().for_each(|&option| self.gradient[option as usize] = 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn features(context: u64) -> Features {
        let mut features = Features::in_group(0);
        features.add([]);
        features.add([context]);
        features
    }

    #[test]
    fn probabilities_approach_the_frequencies_in_each_context() {
        let mut examples = Examples::default();
        for round in 0..2000 {
            examples.add(&features(1), 0..3, [0, 0, 0, 2][round % 4]);
            examples.add(&features(2), 0..3, 1);
        }
        let classifier = examples.train(Epochs { count: 3, stage: &Stage::begin("training", 3) });
        let ranked = classifier.rank(&features(1), 0..3, 2.0);
        assert_eq!(ranked.iter().map(|ranked| ranked.0).collect::<Vec<_>>(), [0, 2]);
        assert!((ranked[0].1.exp() - 0.75).abs() < 0.05);
        assert!(classifier.rank(&features(2), 0..3, 2.0)[0].1.exp() > 0.97);
    }

    #[test]
    fn a_judge_agrees_with_a_classifier_of_two_outcomes() {
        let examples = || {
            let mut examples = Examples::default();
            (0..100).for_each(|round| examples.add_binary(&features(round % 2), round % 4 == 1));
            examples
        };
        let epochs = Epochs { count: 2, stage: &Stage::begin("training", 4) };
        let (judge, classifier) = (examples().train_judge(epochs), examples().train(epochs));
        for context in 0..3 {
            let ranked = classifier.rank(&features(context), 0..2, 99.0);
            let yes = ranked.iter().find(|ranked| ranked.0 == 1).unwrap().1;
            assert!((judge.log_probability(&features(context)) - yes).abs() < 0.05);
        }
    }
}
