//! What steers the search: the language model, and the n-grams that like examples predict.

use std::f64::consts::LN_10;

use semtrans_decode::{Bonuses, LanguageModel};
use semtrans_graph::Symbol;
use semtrans_metrics::bleu::ORDER;
use semtrans_ngram::{NgramModel, State, WordId};

use super::{Features, Generator, Parsed, Term};
use crate::features::BOUNDARY;
use crate::phrasebook::{Expectation, Gram, Phrasebook};

/// For each word. Without these, every predicted word would be a gain, and outputs would run on.
pub const WORD_COST: f64 = 0.5;
pub const PHRASE_COST: f64 = 0.75;
/// For each expectation, the features of its words and of its longer n-grams.
pub const EXPECTED: [(Term, Term); 2] =
    [(Term::ExampleWords, Term::ExamplePhrases), (Term::SourceWords, Term::SourcePhrases)];
/// So many n-grams can gain more than `MIN_BONUS`, each once. That much is far less than a word
/// costs, so no repetition can pay.
const BONUSES: usize = Bonuses::BITS as usize;
const MIN_BONUS: f32 = 0.1;
/// Of the cost of a word without context, about this share is left once it has one.
const FIRST_WORD: f32 = 0.7;

pub struct Guidance<'a> {
    pub generator: &'a Generator,
    pub parsed: &'a Parsed,
    pub book: &'a Phrasebook,
    lm: &'a NgramModel,
    lm_words: &'a [WordId],
    pub lm_weight: f64,
    /// For each n-gram, the weighted gain of it and its endings, less the cost of a word.
    gains: Vec<f32>,
    /// The same for the n-grams that gain most, as bits. Each of these pays only once.
    bonuses: Vec<Bonuses>,
    worths: [f32; BONUSES],
    /// For each n-gram, a guess at what words to its left will add. Without it, the search would
    /// favour large rules, whose n-grams are all known at once.
    hopes: Vec<f32>,
}

/// The last words of a string.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Context {
    lm: State,
    gram: Gram,
    /// Whether the n-gram is all of the string, and may grow to the left.
    pub is_open: bool,
}

impl<'a> Guidance<'a> {
    pub fn new(
        generator: &'a Generator,
        parsed: &'a Parsed,
        book: &'a Phrasebook,
        expectations: &[Option<Expectation>; 2],
        weights: &Features,
    ) -> Self {
        let (mut gains, mut cost) = (vec![0.0; book.len()], 0.0);
        for (expectation, (words, phrases)) in expectations.iter().zip(EXPECTED) {
            let Some(expectation) = expectation else { continue };
            let (words, phrases) = (weights[words as usize], weights[phrases as usize]);
            cost += words * WORD_COST + phrases * PHRASE_COST;
            for (gram, (gain, chance)) in gains.iter_mut().zip(&expectation.chances).enumerate() {
                *gain +=
                    chance * if book.length(gram as Gram) == 1 { words } else { phrases } as f32;
            }
        }

        let (mut bonuses, mut worths) = (vec![0; book.len()], [0.0; BONUSES]);
        let mut best: Vec<usize> =
            (0..gains.len()).filter(|&gram| gains[gram] > MIN_BONUS).collect();
        if best.len() > worths.len() {
            best.select_nth_unstable_by(worths.len(), |&a, &b| gains[b].total_cmp(&gains[a]));
        }
        best.iter().skip(BONUSES).for_each(|&gram| gains[gram] = MIN_BONUS);
        for (bit, (worth, gram)) in worths.iter_mut().zip(best).enumerate() {
            (*worth, bonuses[gram]) = (gains[gram], 1 << bit);
        }
        let mut hopes = vec![0.0f32; book.len()];
        for (gram, ending) in book.with_endings().rev() {
            hopes[ending] = hopes[ending].max(gains[gram] + hopes[gram]);
        }
        gains[0] = -cost as f32;
        for (gram, ending) in book.with_endings() {
            gains[gram] += gains[ending];
            bonuses[gram] |= bonuses[ending];
        }
        let (lm, lm_words) = (&generator.lm, &generator.index.lm_words[..]);
        let lm_weight = LN_10 * weights[Term::Lm as usize];
        Self { generator, parsed, book, lm, lm_words, lm_weight, gains, bonuses, worths, hopes }
    }

    /// A name counts as its placeholder.
    #[inline]
    pub fn class(&self, word: Symbol) -> Symbol {
        let name = word.index().checked_sub(self.lm_words.len());
        name.map_or(word, |name| self.parsed.names[name].placeholder)
    }

    /// The language model's own score, as a natural logarithm.
    pub fn fluency(&self, classes: &[Symbol]) -> f64 {
        LN_10 * self.lm.score_sentence(classes.iter().map(|class| self.lm_words[class.index()]))
    }

    /// The language model's score, the n-gram that the word ends, and the context after it.
    /// None of them depends on the input. `BOUNDARY` ends the sentence.
    #[inline]
    pub fn advance(&self, before: Context, class: Symbol) -> (f32, Gram, Context) {
        let word = self.lm_words.get(class.index()).copied().unwrap_or(WordId::END);
        let (log10, lm) = self.lm.score(before.lm, word);
        let gram = self.book.next(before.gram, class);
        let length = self.book.length(gram);
        let is_open = before.is_open && length > self.book.length(before.gram) && length < ORDER;
        let log10 = if before.is_open && before.gram == 0 { log10 * FIRST_WORD } else { log10 };
        (log10, gram, Context { lm, gram: self.book.context(gram), is_open })
    }

    #[inline]
    pub fn gain(&self, gram: Gram, is_open: bool) -> f32 {
        self.gains[gram as usize] + if is_open { self.hopes[gram as usize] } else { 0.0 }
    }

    #[inline]
    fn scored(&self, before: Context, class: Symbol) -> (f64, Context, Bonuses) {
        let (log10, gram, after) = self.advance(before, class);
        let score = self.lm_weight * f64::from(log10) + f64::from(self.gain(gram, after.is_open));
        (score, after, self.bonuses[gram as usize])
    }
}

impl LanguageModel for Guidance<'_> {
    type State = Context;

    fn order(&self) -> usize {
        self.lm.order().max(ORDER)
    }

    fn begin(&self) -> Self::State {
        Context { lm: self.lm.begin(), gram: self.book.next(0, BOUNDARY), is_open: false }
    }

    fn empty(&self) -> Self::State {
        Context { lm: self.lm.empty(), gram: 0, is_open: true }
    }

    #[inline]
    fn step(&self, state: Self::State, word: Symbol) -> (f64, Self::State, Bonuses) {
        self.scored(state, self.class(word))
    }

    #[inline]
    fn bonus(&self, bit: u32) -> f64 {
        self.worths[bit as usize].into()
    }

    fn end(&self, state: Self::State) -> f64 {
        self.scored(state, BOUNDARY).0
    }
}
