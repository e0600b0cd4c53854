//! The choices that the first pass leaves to each token.

use std::ops::Range;

use crate::arborescence::{Arc, best_arborescence};

#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub head: usize,
    pub dependent: usize,
    pub label: usize,
    /// Log probabilities in the first pass.
    pub head_score: f32,
    pub label_score: f32,
}

impl Choice {
    pub fn score(&self) -> f32 {
        self.head_score + self.label_score
    }

    /// The left and right end.
    pub fn span(&self) -> [i16; 2] {
        [self.head.min(self.dependent) as i16, self.head.max(self.dependent) as i16]
    }
}

/// Holds at least one tree. A tree is the number of a choice for each word; the root's is 0.
pub struct Lattice {
    pub choices: Vec<Choice>,
    /// The choices of each word.
    pub ranges: Vec<Range<usize>>,
}

impl Lattice {
    /// `choices` are those of the tokens.
    pub fn new(choices: Vec<Vec<Choice>>) -> Self {
        let mut lattice = Self { choices: Vec::new(), ranges: Vec::new() };
        for of_word in [vec![Choice::default()]].into_iter().chain(choices) {
            lattice.ranges.push(lattice.choices.len()..lattice.choices.len() + of_word.len());
            lattice.choices.extend(of_word);
        }
        lattice
    }

    /// The best tree when each choice is scored on its own.
    pub fn tree(&self, mut score: impl FnMut(usize) -> f32) -> Vec<usize> {
        let arc = |(at, &Choice { head, dependent, .. })| Arc { head, dependent, score: score(at) };
        let arcs: Vec<Arc> = self.choices.iter().enumerate().map(arc).collect();
        [0].into_iter().chain(best_arborescence(self.ranges.len(), &arcs)).collect()
    }
}
