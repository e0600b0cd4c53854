//! Prunes arcs with two local classifiers: one for the head of a token, one for an arc's label.

use rayon::prelude::*;
use semtrans_learn::progress::Stage;
use serde::{Deserialize, Serialize};

use super::arcs;
use super::gold::Gold;
use super::lattice::{Choice, Lattice};
use crate::linear::{Candidates, Learner, Table, Weights, argmax, softmax};
use crate::words::Words;

const FOLDS: usize = 3;
const EPOCHS: usize = 2;
const MAX_HEADS: usize = 10;
const MAX_CHOICES: usize = 16;
/// A choice is dropped if its log probability is this far below that of the best.
const BEAM: f32 = 4.0;
/// Wider, or the second pass would learn that an unlikely choice is there because it is right.
const TRAINING_BEAM: f32 = 5.5;

#[derive(Serialize, Deserialize)]
pub struct FirstPass {
    heads: Weights,
    labels: Weights,
    label_count: usize,
}

impl FirstPass {
    /// Also returns the lattice of each sentence, made by a model that has not seen it, so that the
    /// second pass learns how far to trust the first.
    pub(super) fn train(golds: &[Gold], label_count: usize, tokens: usize) -> (Self, Vec<Lattice>) {
        // A sentence is learned from in all folds but its own, and then gets its lattice.
        let steps = golds.len() * ((FOLDS - 1) * EPOCHS + 1);
        let stage = Stage::begin("training the first pass", steps);
        let fold_of = |sentence: usize| sentence / (golds.len() / 30).max(1) % FOLDS;
        let without = |fold: usize| {
            let rest = golds.iter().enumerate().filter(|&(at, _)| fold_of(at) != fold);
            Self::fit(rest.map(|(_, gold)| gold).collect(), label_count, tokens, &stage)
        };
        let (heads, labels): (Vec<_>, Vec<_>) = (0..FOLDS).into_par_iter().map(without).unzip();
        let freeze = |(heads, labels): (&Table, &Table)| Self {
            heads: heads.freeze(),
            labels: labels.freeze(),
            label_count,
        };
        let models: Vec<Self> = heads.iter().zip(&labels).map(freeze).collect();
        let lattice =
            |(at, gold): (usize, &Gold)| models[fold_of(at)].lattice(gold.words, Some(&gold.arcs));
        let lattices =
            golds.par_iter().enumerate().map(lattice).inspect(|_| stage.advance(1)).collect();
        (freeze((&Table::mean(&heads), &Table::mean(&labels))), lattices)
    }

    fn fit(
        mut golds: Vec<&Gold>,
        label_count: usize,
        tokens: usize,
        stage: &Stage,
    ) -> (Table, Table) {
        let size = (32 * tokens).min(1 << 21) + label_count;
        let (mut heads, mut labels) = (Learner::new(size, 0.08), Learner::new(size, 0.1));
        let (mut candidates, mut features) = (Candidates::default(), Vec::new());
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..EPOCHS {
            random.shuffle(&mut golds);
            for Gold { words, arcs } in &golds {
                for (dependent, &(head, label)) in (1..).zip(arcs) {
                    describe_heads(words, dependent, &mut candidates);
                    heads.learn_choice(&candidates, head - usize::from(head > dependent));
                    features.clear();
                    arcs::labelling(words, head, dependent, &mut features);
                    labels.learn_class(&features, label_count, label);
                }
                stage.advance(1);
            }
        }
        (heads.weights, labels.weights)
    }

    /// In training, the lattice holds the `gold` arcs whatever their scores.
    pub(super) fn lattice(&self, words: &Words, gold: Option<&[(usize, usize)]>) -> Lattice {
        let mut candidates = Candidates::default();
        let head_scores = |dependent: usize| {
            describe_heads(words, dependent, &mut candidates);
            let mut scores: Vec<f32> =
                softmax(self.heads.scores(&candidates)).into_iter().map(f32::ln).collect();
            scores.insert(dependent, f32::NEG_INFINITY);
            scores
        };
        let scores: Vec<Vec<f32>> = (1..words.len()).map(head_scores).collect();
        let arcs = |dependent: usize, head: usize| {
            self.labelled(words, head, dependent, scores[dependent - 1][head])
        };
        let beam = if gold.is_some() { TRAINING_BEAM } else { BEAM };
        let mut choices: Vec<Vec<Choice>> = (1..words.len())
            .map(|dependent| likeliest(&scores[dependent - 1], beam, |head| arcs(dependent, head)))
            .collect();
        for (dependent, &(head, label)) in (1..).zip(gold.unwrap_or_default()) {
            if !choices[dependent - 1]
                .iter()
                .any(|choice| (choice.head, choice.label) == (head, label))
            {
                choices[dependent - 1].extend(arcs(dependent, head).nth(label));
            }
        }
        while let Some((head, dependent)) = missing_link(&choices, &scores) {
            choices[dependent - 1]
                .extend(arcs(dependent, head).max_by(|a, b| a.score().total_cmp(&b.score())));
        }
        Lattice::new(choices)
    }

    /// An arc with each label.
    fn labelled(
        &self,
        words: &Words,
        head: usize,
        dependent: usize,
        head_score: f32,
    ) -> impl Iterator<Item = Choice> + use<> {
        let mut features = Vec::with_capacity(64);
        arcs::labelling(words, head, dependent, &mut features);
        let scores = self.labels.class_scores(&features, self.label_count);
        let highest = scores[argmax(&scores)];
        let likely = scores.iter().filter(|&&score| score > highest - 10.0);
        let total = highest + likely.map(|score| (score - highest).exp()).sum::<f32>().ln();
        let choice = move |(label, score)| Choice {
            head,
            dependent,
            label,
            head_score,
            label_score: score - total,
        };
        scores.into_iter().enumerate().map(choice)
    }

    pub fn has_labels(&self, count: usize) -> bool {
        self.label_count == count && self.heads.holds(1) && self.labels.holds(count)
    }
}

/// Every word but `dependent` itself is a candidate.
fn describe_heads(words: &Words, dependent: usize, candidates: &mut Candidates) {
    candidates.clear();
    for head in (0..words.len()).filter(|&head| head != dependent) {
        candidates.push(|out| arcs::attachment(words, head, dependent, out));
    }
}

fn likeliest<I: Iterator<Item = Choice>>(
    head_scores: &[f32],
    beam: f32,
    arcs: impl Fn(usize) -> I,
) -> Vec<Choice> {
    let floor = head_scores[argmax(head_scores)] - beam;
    let mut heads: Vec<usize> =
        (0..head_scores.len()).filter(|&head| head_scores[head] > floor).collect();
    heads.sort_by(|&a, &b| head_scores[b].total_cmp(&head_scores[a]));
    let labelled = heads.into_iter().take(MAX_HEADS).flat_map(arcs);
    let mut choices: Vec<Choice> = labelled.filter(|choice| choice.score() > floor).collect();
    choices.sort_by(|a, b| b.score().total_cmp(&a.score()));
    choices.truncate(MAX_CHOICES);
    choices
}

/// If the choices do not connect all tokens to the root, the best arc to one that is cut off.
fn missing_link(choices: &[Vec<Choice>], scores: &[Vec<f32>]) -> Option<(usize, usize)> {
    let mut below = vec![Vec::new(); choices.len() + 1];
    choices.iter().flatten().for_each(|choice| below[choice.head].push(choice.dependent));
    let (mut reached, mut pending) = (vec![false; below.len()], vec![0]);
    while let Some(word) = pending.pop() {
        if !std::mem::replace(&mut reached[word], true) {
            pending.extend(&below[word]);
        }
    }
    let words = |wanted: bool| {
        reached.iter().enumerate().filter(move |word| *word.1 == wanted).map(|word| word.0)
    };
    let links = words(false).flat_map(|dependent| words(true).map(move |head| (head, dependent)));
    links.max_by(|a, b| scores[a.1 - 1][a.0].total_cmp(&scores[b.1 - 1][b.0]))
}
