//! What the searches need of a language model.

use std::f64::consts::LN_10;
use std::hash::Hash;

use semtrans_graph::Symbol;
use semtrans_ngram::{NgramModel, State, WordId};

/// A set of rewards that each pay only once in a sentence, as bits.
pub type Bonuses = u128;

/// Scores words from left to right. Scores are already weighted.
pub trait LanguageModel {
    type State: Copy + Eq + Hash;

    /// No score depends on more than `order - 1` earlier words.
    fn order(&self) -> usize;
    /// The state at the start of a sentence.
    fn begin(&self) -> Self::State;
    /// The state where nothing is known of earlier words.
    fn empty(&self) -> Self::State;
    /// The word's score, the next state, and the bonuses that the score includes. More context may
    /// add bonuses, but takes none away.
    fn step(&self, state: Self::State, word: Symbol) -> (f64, Self::State, Bonuses);

    /// What the bonus of this bit adds to a score.
    fn bonus(&self, _bit: u32) -> f64 {
        0.0
    }

    /// The score of ending the sentence.
    fn end(&self, state: Self::State) -> f64;

    #[inline]
    fn worth(&self, mut bonuses: Bonuses) -> f64 {
        let mut worth = 0.0;
        while bonuses != 0 {
            worth += self.bonus(bonuses.trailing_zeros());
            bonuses &= bonuses - 1;
        }
        worth
    }

    fn sentence(&self, words: &[Symbol]) -> f64 {
        let (mut total, mut state, mut paid) = (0.0, self.begin(), 0);
        for &word in words {
            let (score, next, bonuses) = self.step(state, word);
            (total, state, paid) =
                (total + score - self.worth(paid & bonuses), next, paid | bonuses);
        }
        total + self.end(state)
    }
}

/// Gives every string 0, for a forest whose edges already hold all scores.
pub(crate) struct Indifferent;

impl LanguageModel for Indifferent {
    type State = ();

    fn order(&self) -> usize {
        1
    }

    fn begin(&self) {}

    fn empty(&self) {}

    fn step(&self, (): (), _: Symbol) -> (f64, (), Bonuses) {
        (0.0, (), 0)
    }

    fn end(&self, (): ()) -> f64 {
        0.0
    }
}

/// An n-gram model over a grammar's words. It scores `weight` times the natural logarithm.
pub struct Ngrams<'a, F> {
    pub model: &'a NgramModel,
    pub weight: f64,
    /// The model's word for a word of the grammar.
    pub word_id: F,
}

impl<F: Fn(Symbol) -> WordId> LanguageModel for Ngrams<'_, F> {
    type State = State;

    fn order(&self) -> usize {
        self.model.order()
    }

    fn begin(&self) -> State {
        self.model.begin()
    }

    fn empty(&self) -> State {
        self.model.empty()
    }

    #[inline]
    fn step(&self, state: State, word: Symbol) -> (f64, State, Bonuses) {
        let (log10, next) = self.model.score(state, (self.word_id)(word));
        (self.weight * LN_10 * f64::from(log10), next, 0)
    }

    fn end(&self, state: State) -> f64 {
        self.weight * LN_10 * f64::from(self.model.score(state, WordId::END).0)
    }
}
