//! A graph-based, labelled, non-projective dependency parser.
//!
//! A cheap first pass leaves each token a few choices of head and label. Local search then finds
//! a tree of those choices that scores well under a model of higher order.

mod arcs;
mod confidence;
mod draft;
mod families;
mod first_pass;
mod gold;
mod lattice;
mod scores;
mod search;
mod training;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::approximation::DUMMY;
use crate::linear::{Weights, by_frequency};
use crate::words::Words;
use draft::Draft;
use families::Describer;
use first_pass::FirstPass;
use gold::Gold;
use lattice::Lattice;
use scores::Scores;

/// A label is learned if it is on at least one token in this many.
const RAREST_LABEL: usize = 40_000;

/// The head and the label of each token.
pub type Arcs = (Vec<usize>, Vec<SmolStr>);

#[derive(Serialize, Deserialize)]
pub struct Parser {
    labels: Vec<SmolStr>,
    first_pass: FirstPass,
    weights: Weights,
}

impl Parser {
    /// Each example has the heads and the labels of its tokens.
    pub fn train(examples: &[(&Words, &[usize], Vec<SmolStr>)], epochs: usize) -> Self {
        let tokens: usize = examples.iter().map(|(_, heads, _)| heads.len()).sum();
        let counts = by_frequency(examples.iter().flat_map(|(.., labels)| labels));
        let common = counts
            .into_iter()
            .filter(|&(label, count)| label != DUMMY && count * RAREST_LABEL >= tokens);
        // A rare label is learned as the first, which gives no edge.
        let labels: Vec<SmolStr> =
            [DUMMY.into()].into_iter().chain(common.map(|(label, _)| label.clone())).collect();
        let number = |label| labels.iter().position(|known| known == label).unwrap_or(0);
        let golds: Vec<Gold> = (examples.iter())
            .map(|(words, heads, names)| Gold {
                words,
                arcs: heads.iter().copied().zip(names.iter().map(number)).collect(),
            })
            .collect();
        let (first_pass, lattices) = FirstPass::train(&golds, labels.len(), tokens);
        let weights = training::train(&golds, &lattices, tokens, epochs);
        Self { labels, first_pass, weights }
    }

    pub fn parse(&self, words: &Words) -> Arcs {
        self.search(words, |_, _| ()).0
    }

    /// Also estimates the probability that all arcs are right.
    pub fn parse_with_confidence(&self, words: &Words) -> (Arcs, f64) {
        self.search(words, confidence::estimate)
    }

    fn search<T>(&self, words: &Words, judge: fn(&mut Draft, &Lattice) -> T) -> (Arcs, T) {
        let lattice = self.first_pass.lattice(words, None);
        let scores = Scores::new(Describer { words, lattice: &lattice }, &self.weights);
        let mut draft = Draft::new(scores, &lattice.choices, None);
        search::search(&mut draft, &lattice);
        let choices = draft.tree[1..].iter().map(|&choice| &lattice.choices[choice]);
        let arcs = choices.map(|choice| (choice.head, self.labels[choice.label].clone())).unzip();
        (arcs, judge(&mut draft, &lattice))
    }

    pub fn is_well_formed(&self) -> bool {
        self.first_pass.has_labels(self.labels.len()) && self.weights.holds(1)
    }
}
