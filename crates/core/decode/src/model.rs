//! What the searches need of a language model.

use std::f64::consts::LN_10;
use std::hash::Hash;

use semtrans_grammar::Piece;
use semtrans_graph::Symbol;
use semtrans_ngram::{NgramModel, State, WordId};

/// Scores words from left to right. Scores are already weighted.
pub trait LanguageModel {
    type State: Copy + Eq + Hash;

    /// No score depends on more than `order - 1` earlier words.
    fn order(&self) -> usize;
    /// The state at the start of a sentence.
    fn begin(&self) -> Self::State;
    /// The state where nothing is known of earlier words.
    fn empty(&self) -> Self::State;
    fn step(&self, state: Self::State, word: Symbol) -> (f64, Self::State);
    /// Also says, as bits, which bonuses the score includes. A search that sums derivations pays
    /// each bonus once a sentence. More context may add bonuses, but takes none away.
    fn step_with_bonuses(&self, state: Self::State, word: Symbol) -> (f64, Self::State, u64) {
        let (score, state) = self.step(state, word);
        (score, state, 0)
    }

    fn bonus(&self, _bit: u32) -> f64 {
        0.0
    }

    /// The score of ending the sentence.
    fn end(&self, state: Self::State) -> f64;

    /// The score of a rule's words, without the context that its children will give.
    fn estimate(&self, pieces: &[Piece]) -> f64 {
        let (mut total, mut state) = (0.0, self.empty());
        for piece in pieces {
            let (score, next) = match *piece {
                Piece::Word(word) => self.step(state, word),
                Piece::Child(_) => (0.0, self.empty()),
            };
            (total, state) = (total + score, next);
        }
        total
    }

    fn sentence(&self, words: &[Symbol]) -> f64 {
        let (total, state) = words.iter().fold((0.0, self.begin()), |(total, state), &word| {
            let (score, next) = self.step(state, word);
            (total + score, next)
        });
        total + self.end(state)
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
    fn step(&self, state: State, word: Symbol) -> (f64, State) {
        let (log10, next) = self.model.score(state, (self.word_id)(word));
        (self.weight * LN_10 * f64::from(log10), next)
    }

    fn end(&self, state: State) -> f64 {
        self.weight * LN_10 * f64::from(self.model.score(state, WordId::END).0)
    }
}
