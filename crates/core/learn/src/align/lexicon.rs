//! What the IBM models share: a table of words given labels, and EM for any prior on positions.

use rustc_hash::FxHashMap;

use crate::progress::checkpoint;
use crate::{Alignment, Corpus, Example, Layout};

/// Positions count the edges from 1, in breadth-first order. This one stands for no edge.
pub(super) const NULL: usize = 0;
/// Passes of EM for each model.
pub(super) const ITERATIONS: usize = 5;
/// Added to each count, so that a rare label does not claim every word beside it (Moore 2004).
const SMOOTHING: f64 = 0.001;

/// An example as two sequences.
pub(super) struct Pair {
    pub layout: Layout,
    /// For each position, a number for its label.
    pub labels: Vec<usize>,
    /// For each word, the position that it must keep.
    pub pinned: Vec<Option<usize>>,
    /// For each word, its parameter with each position.
    parameters: Vec<usize>,
}

impl Pair {
    pub fn words(&self) -> usize {
        self.pinned.len()
    }

    pub fn parameter(&self, word: usize, position: usize) -> usize {
        self.parameters[word * self.labels.len() + position]
    }

    /// From a position for each word to an edge for each word.
    pub fn alignment(&self, positions: &[usize]) -> Alignment {
        positions.iter().map(|&at| Some(self.layout.order[at.checked_sub(1)?] as u32)).collect()
    }
}

/// The probability of a word given a label.
pub(super) struct Lexicon {
    pub probabilities: Vec<f64>,
    /// What the next probabilities are to be estimated from.
    pub counts: Vec<f64>,
    /// For each parameter, the number of its label.
    labels: Vec<usize>,
    label_count: usize,
    word_count: usize,
}

impl Lexicon {
    /// Trains Model 1.
    pub fn new(corpus: &Corpus) -> (Self, Vec<Pair>) {
        let (mut numbers, mut owners) = (FxHashMap::default(), Vec::new());
        let pair = |example: &Example| {
            checkpoint();
            let layout = Layout::new(&example.graph);
            let label = |&edge: &usize| example.graph.edges()[edge].label.index() + 1;
            let labels: Vec<usize> =
                [NULL].into_iter().chain(layout.order.iter().map(label)).collect();
            let mut parameters = Vec::new();
            for &word in &example.words {
                parameters.extend(labels.iter().map(|&label| {
                    *numbers.entry((label, word)).or_insert_with(|| {
                        owners.push(label);
                        owners.len() - 1
                    })
                }));
            }
            let mut pinned = vec![None; example.words.len()];
            for name in &example.names {
                pinned[name.word] =
                    layout.order.iter().position(|&e| e == name.edge).map(|at| at + 1);
            }
            Pair { layout, labels, pinned, parameters }
        };
        let pairs: Vec<Pair> = corpus.examples.iter().map(pair).collect();
        let mut lexicon = Self {
            probabilities: vec![1.0; owners.len()],
            counts: vec![0.0; owners.len()],
            labels: owners,
            label_count: corpus.labels.len() + 1,
            word_count: corpus.words.len(),
        };
        for _ in 0..ITERATIONS {
            for pair in &pairs {
                (0..pair.words()).for_each(|word| drop(lexicon.expect(pair, word, |_| 1.0)));
            }
            lexicon.maximise();
        }
        (lexicon, pairs)
    }

    fn posterior(&self, pair: &Pair, word: usize, prior: impl Fn(usize) -> f64) -> Vec<f64> {
        // Every pass of EM comes through here.
        checkpoint();
        let weight = |position| match pair.pinned[word] {
            Some(pinned) => f64::from(position == pinned),
            None => prior(position) * self.probabilities[pair.parameter(word, position)],
        };
        let mut weights: Vec<f64> = (0..pair.labels.len()).map(weight).collect();
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        weights
    }

    /// The chance of each position for a word, which is also added to the counts.
    pub fn expect(&mut self, pair: &Pair, word: usize, prior: impl Fn(usize) -> f64) -> Vec<f64> {
        let chances = self.posterior(pair, word, prior);
        for (position, chance) in chances.iter().enumerate() {
            self.counts[pair.parameter(word, position)] += chance;
        }
        chances
    }

    /// The likeliest position for a word; of equals, the last.
    pub fn best(&self, pair: &Pair, word: usize, prior: impl Fn(usize) -> f64) -> usize {
        let chances = self.posterior(pair, word, prior);
        (0..chances.len()).max_by(|&a, &b| chances[a].total_cmp(&chances[b])).unwrap_or(NULL)
    }

    /// Turns the counts into probabilities, and clears them.
    pub fn maximise(&mut self) {
        let mut totals = vec![SMOOTHING * self.word_count as f64; self.label_count];
        self.labels.iter().zip(&self.counts).for_each(|(&label, count)| totals[label] += count);
        for (parameter, count) in self.counts.iter_mut().enumerate() {
            self.probabilities[parameter] =
                (std::mem::take(count) + SMOOTHING) / totals[self.labels[parameter]];
        }
    }
}
