//! What steers the search: the language model, and the n-grams that like examples predict.

use std::f64::consts::LN_10;

use semtrans_decode::LanguageModel;
use semtrans_graph::Symbol;
use semtrans_metrics::bleu::ORDER;
use semtrans_ngram::{State, WordId};

use super::{Features, Generator, Parsed, Term};
use crate::features::BOUNDARY;
use crate::phrasebook::{Expectation, Gram, Phrasebook};

/// For each word. Without these, every predicted word would be a gain, and outputs would run on.
const WORD_COST: f64 = 0.5;
pub const PHRASE_COST: f64 = 0.75;

pub struct Guidance<'a> {
    pub generator: &'a Generator,
    pub parsed: &'a Parsed,
    pub book: &'a Phrasebook,
    /// From examples with like graphs, and from those with like source sentences.
    pub expectations: [Option<Expectation>; 2],
    pub weights: &'a Features,
}

impl Guidance<'_> {
    /// A name counts as its placeholder.
    #[inline]
    pub fn class(&self, word: Symbol) -> Symbol {
        let name = word.index().checked_sub(self.generator.grammar.words.len());
        name.map_or(word, |name| self.parsed.names[name].placeholder)
    }

    /// Reports the features of one more word, where `BOUNDARY` ends the sentence.
    #[inline]
    pub fn advance(
        &self,
        (state, context): (State, Gram),
        class: Symbol,
        mut add: impl FnMut(usize, f64),
    ) -> (State, Gram) {
        let word =
            self.generator.index().lm_words.get(class.index()).copied().unwrap_or(WordId::END);
        let (log10, state) = self.generator.lm.score(state, word);
        add(Term::Lm as usize, LN_10 * f64::from(log10));
        let gram = self.book.next(context, class);
        let terms =
            [(Term::ExampleWords, Term::ExamplePhrases), (Term::SourceWords, Term::SourcePhrases)];
        for (expectation, (words, phrases)) in self.expectations.iter().zip(terms) {
            let Some(expectation) = expectation else { continue };
            for (gram, length) in self.book.endings(gram) {
                add(
                    if length == 1 { words } else { phrases } as usize,
                    expectation.chances[gram].into(),
                );
            }
            add(words as usize, -WORD_COST);
            add(phrases as usize, -PHRASE_COST);
        }
        (state, self.book.context(gram))
    }

    fn scored(&self, state: (State, Gram), class: Symbol) -> (f64, (State, Gram)) {
        let mut score = 0.0;
        let next = self.advance(state, class, |term, value| score += self.weights[term] * value);
        (score, next)
    }
}

impl LanguageModel for Guidance<'_> {
    type State = (State, Gram);

    fn order(&self) -> usize {
        self.generator.lm.order().max(ORDER)
    }

    fn begin(&self) -> Self::State {
        (self.generator.lm.begin(), self.book.next(0, BOUNDARY))
    }

    fn empty(&self) -> Self::State {
        (self.generator.lm.empty(), 0)
    }

    fn step(&self, state: Self::State, word: Symbol) -> (f64, Self::State) {
        self.scored(state, self.class(word))
    }

    fn end(&self, state: Self::State) -> f64 {
        self.scored(state, BOUNDARY).0
    }
}
