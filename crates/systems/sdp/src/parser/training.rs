//! Averaged passive-aggressive training of the second pass (Crammer and others 2006).

use rayon::prelude::*;
use semtrans_learn::progress::Stage;
use tracing::info;

use super::draft::{Draft, cross};
use super::families::{Describer, Part};
use super::gold::Gold;
use super::lattice::{Choice, Lattice};
use super::scores::Scores;
use super::search::search;
use crate::linear::{Table, Weights};

/// Sentences that are parsed in parallel between updates.
const BATCH: usize = 16;
/// The largest step, which keeps a badly annotated sentence from doing much harm.
const MAX_STEP: f32 = 0.01;
/// A wrong head costs 1.
const LABEL_COST: f32 = 0.7;

pub(super) fn train(golds: &[Gold], lattices: &[Lattice], tokens: usize, epochs: usize) -> Weights {
    let size = (64 * tokens).min(1 << 21);
    let mut learner = Learner { weights: Table::zeros(size), delays: vec![0.0; size], examples: 0 };
    let mut order: Vec<(&Gold, &Lattice)> = golds.iter().zip(lattices).collect();
    let mut random = fastrand::Rng::with_seed(0);
    let stage = Stage::begin("training the parser", epochs.saturating_mul(golds.len()));
    for epoch in 1..=epochs {
        random.shuffle(&mut order);
        let mut cost = 0.0;
        for batch in order.chunks(BATCH) {
            let attempt =
                |&(gold, lattice): &(_, _)| Mistake::find(gold, lattice, &learner.weights);
            for mistake in batch.par_iter().map(attempt).collect::<Vec<_>>() {
                learner.correct(&mistake);
                cost += mistake.cost;
            }
            stage.advance(batch.len());
        }
        info!("parser: epoch {epoch} of {epochs}, loss {:.3} a token", cost / tokens as f32);
    }
    learner.averaged().freeze()
}

/// How the tree that is best with its cost added differs from the right one.
struct Mistake {
    cost: f32,
    /// For each slot, how many more features of the right tree it has.
    counts: Vec<(usize, f32)>,
}

impl Mistake {
    fn find(gold: &Gold, lattice: &Lattice, weights: &Table) -> Self {
        let cost = |choice: &Choice| match gold.arcs.get(choice.dependent.wrapping_sub(1)) {
            Some(&(head, _)) if head != choice.head => 1.0,
            Some(&(_, label)) if label != choice.label => LABEL_COST,
            _ => 0.0,
        };
        let costs: Vec<f32> = lattice.choices.iter().map(cost).collect();
        let right: Vec<usize> = (0..costs.len()).filter(|&choice| costs[choice] == 0.0).collect();
        let describer = Describer { words: gold.words, lattice };
        let mut draft = Draft::new(Scores::new(describer, weights), &lattice.choices, Some(&costs));
        search(&mut draft, lattice);

        let mut signs: Vec<(usize, f32)> = Vec::new();
        for (tree, other, sign) in [(&right, &draft.tree, 1.0), (&draft.tree, &right, -1.0)] {
            let features = features_apart(&describer, tree, other);
            signs.extend(features.into_iter().map(|feature| (weights.slot(feature, 1), sign)));
        }
        signs.sort_unstable_by_key(|&(slot, _)| slot);
        let sum = |run: &[(usize, f32)]| (run[0].0, run.iter().map(|(_, sign)| sign).sum());
        let counts = signs.chunk_by(|a, b| a.0 == b.0).map(sum).filter(|&(_, count)| count != 0.0);
        Self {
            cost: draft.tree.iter().map(|&choice| costs[choice]).sum(),
            counts: counts.collect(),
        }
    }
}

struct Learner {
    weights: Table,
    /// Each update times the number of examples before it.
    delays: Vec<f32>,
    examples: usize,
}

impl Learner {
    fn correct(&mut self, Mistake { cost, counts }: &Mistake) {
        let margin: f32 = counts.iter().map(|&(slot, count)| count * self.weights.0[slot]).sum();
        if margin < *cost {
            let norm: f32 = counts.iter().map(|(_, count)| count * count).sum();
            let step = ((cost - margin) / norm).min(MAX_STEP);
            for &(slot, count) in counts {
                self.weights.0[slot] += step * count;
                self.delays[slot] += step * count * self.examples as f32;
            }
        }
        self.examples += 1;
    }

    fn averaged(mut self) -> Table {
        let examples = self.examples.max(1) as f32;
        self.weights
            .0
            .iter_mut()
            .zip(self.delays)
            .for_each(|(weight, delay)| *weight -= delay / examples);
        self.weights
    }
}

/// The features of `tree`, less those of the parts that it plainly shares with `other`.
fn features_apart(describer: &Describer, tree: &[usize], other: &[usize]) -> Vec<u64> {
    let choices = &describer.lattice.choices;
    let children = |tree: &[usize], head: usize| -> Vec<usize> {
        tree[1..].iter().copied().filter(|&choice| choices[choice].head == head).collect()
    };
    let mut out = Vec::new();
    for (word, &own) in tree.iter().enumerate() {
        let (differs, family) = (own != other[word], children(tree, word));
        if differs {
            describer.part(Part::Arc(own), &mut out);
        }
        if word > 0 && (differs || tree[word - 1] != other[word - 1]) {
            describer.part(Part::Neighbours(tree[word - 1], own), &mut out);
        }
        for _ in tree.iter().filter(|&&choice| cross(choices[own].span(), choices[choice].span())) {
            describer.part(Part::Crossing(own), &mut out);
        }
        if differs || family != children(other, word) {
            describer.frame(own, &family, &mut out);
            describer.family_parts(own, &family, |part| describer.part(part, &mut out));
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use semtrans_formats::bank::sdp::Token;

    use super::*;
    use crate::words::Vocabulary;

    /// The search works with gains and training with features; the two must be one model.
    #[test]
    fn a_gain_is_the_weight_of_the_features_that_change() {
        let mut random = fastrand::Rng::with_seed(6);
        let tokens = ["a", "b", "c", "d", "e", "f", "g"].map(|word| Token::new(word, word, word));
        let words = Vocabulary::collect(tokens.iter(), Default::default()).words(&tokens, None);
        let choices = |dependent: usize| {
            let heads = (0..words.len()).filter(|&head| head != dependent);
            heads
                .map(|head| Choice { head, dependent, label: head % 2, ..Choice::default() })
                .collect()
        };
        let lattice = Lattice::new((1..words.len()).map(choices).collect());
        let weights = Table((0..9999).map(|_| random.f32() - 0.5).collect());
        let (describer, weigh) =
            (Describer { words: &words, lattice: &lattice }, |all: &[u64]| weights.score(all));
        let gain = |from: &[usize], to: &[usize]| {
            weigh(&features_apart(&describer, to, from))
                - weigh(&features_apart(&describer, from, to))
        };
        let mut draft = Draft::new(Scores::new(describer, &weights), &lattice.choices, None);
        for _ in 0..200 {
            let [from, to] = [(); 2].map(|()| lattice.tree(|_| random.f32()));
            let new: Vec<usize> =
                to.iter().copied().filter(|choice| !from.contains(choice)).collect();
            draft.load(from.clone());
            assert!((draft.change(&new, f32::MIN).unwrap() - gain(&from, &to)).abs() < 0.01);
        }
    }
}
