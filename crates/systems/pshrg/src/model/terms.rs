//! The terms of a derivation's score, their values and their weights.

use std::ops::{Add, Index, IndexMut};

/// The first ten are log probabilities.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    Brackets,
    Agreement,
    Rules,
    EmptyWords,
    Punctuation,
    Inflection,
    Spelling,
    DaughterForms,
    DaughterRules,
    Particles,
    Guesses,
    Glue,
    Words,
    Marks,
    LanguageModel,
}

pub const TERMS: [&str; 15] = [
    "brackets",
    "agreement",
    "rules",
    "empty_words",
    "punctuation",
    "inflection",
    "spelling",
    "daughter_forms",
    "daughter_rules",
    "particles",
    "guesses",
    "glue",
    "words",
    "marks",
    "lm",
];

pub type Weights = semtrans_learn::Weights<{ TERMS.len() }>;

/// A value for each [`Term`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Values(pub [f32; TERMS.len()]);

impl Values {
    pub fn with(mut self, term: Term, value: f32) -> Self {
        self[term] += value;
        self
    }

    pub fn widened(&self) -> [f64; TERMS.len()] {
        self.0.map(f64::from)
    }

    pub fn score(&self, weights: &Weights) -> f64 {
        weights.dot(&self.widened())
    }
}

impl Add for Values {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|term| self.0[term] + other.0[term]))
    }
}

impl Index<Term> for Values {
    type Output = f32;

    fn index(&self, term: Term) -> &f32 {
        &self.0[term as usize]
    }
}

impl IndexMut<Term> for Values {
    fn index_mut(&mut self, term: Term) -> &mut f32 {
        &mut self.0[term as usize]
    }
}
