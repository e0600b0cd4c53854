//! A language model compiled to an automaton with failure links.

use serde::{Deserialize, Serialize};

use crate::ngrams::{Ngram, hash};
use crate::stored::Stored;
use crate::vocabulary::Vocabulary;
use crate::{Counts, Ngrams, TrainError, WordId};

/// The longest run of recent words that can change a later score. Hypotheses in equal states may
/// be recombined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub(crate) u32);

impl State {
    pub(crate) const EMPTY: Self = Self(0);

    /// States are numbered from 0, without gaps.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Context {
    /// A filter over the words that have a transition from here. It spares most failing probes.
    followers: u64,
    pub log_backoff: f32,
    /// Always a state with a lower number.
    pub shorter: State,
}

impl Context {
    pub fn new(log_backoff: f32, shorter: State) -> Self {
        Self { followers: 0, log_backoff, shorter }
    }
}

#[inline]
fn follower_bit(word: WordId) -> u64 {
    1 << (word.0 % 64)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Transition {
    pub from: State,
    pub word: WordId,
    pub log_probability: f32,
    pub to: State,
}

/// A back-off n-gram model. All scores are logarithms to base 10.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Stored")]
pub struct NgramModel {
    pub(crate) order: usize,
    pub(crate) fallback_orders: Vec<usize>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) contexts: Vec<Context>,
    /// The transitions from the empty state, by word.
    pub(crate) unigrams: Vec<(f32, State)>,
    /// The others, by linear probing. At least half are free, which `from == EMPTY` marks.
    pub(crate) slots: Vec<Transition>,
}

impl NgramModel {
    /// Estimates an interpolated modified Kneser-Ney model. See [`Self::fallback_orders`].
    pub fn train<S: AsRef<str>>(
        order: usize,
        sentences: impl IntoIterator<Item = impl IntoIterator<Item = S>>,
    ) -> Result<Self, TrainError> {
        let mut counts = Counts::new(order)?;
        sentences.into_iter().try_for_each(|sentence| counts.add(sentence))?;
        Ok(counts.estimate()?.into())
    }

    pub fn order(&self) -> usize {
        self.order
    }

    /// The orders whose counts could not yield discounts, so that 0.5, 1 and 1.5 were used.
    pub fn fallback_orders(&self) -> &[usize] {
        &self.fallback_orders
    }

    pub fn word(&self, text: &str) -> WordId {
        self.vocabulary.get(text).unwrap_or(WordId::UNKNOWN)
    }

    /// The state after `<s>`.
    #[inline]
    pub fn begin(&self) -> State {
        self.unigrams[WordId::BEGIN.index()].1
    }

    /// The state without any context.
    #[inline]
    pub fn empty(&self) -> State {
        State::EMPTY
    }

    /// The score of `word` in `state`, and the state after it. Both must come from this model.
    #[inline(always)]
    pub fn score(&self, mut state: State, word: WordId) -> (f32, State) {
        let mut log_backoff = 0.0;
        while state != State::EMPTY {
            let context = &self.contexts[state.index()];
            if context.followers & follower_bit(word) != 0 {
                let found = &self.slots[self.slot(state, word)];
                if found.from == state {
                    return (log_backoff + found.log_probability, found.to);
                }
            }
            log_backoff += context.log_backoff;
            state = context.shorter;
        }
        let (log_probability, next) = self.unigrams[word.index()];
        (log_backoff + log_probability, next)
    }

    /// The score of a whole sentence, after `<s>` and with `</s>`.
    pub fn score_sentence(&self, words: impl IntoIterator<Item = WordId>) -> f64 {
        let (total, state) = words.into_iter().fold((0.0, self.begin()), |(total, state), word| {
            let (score, next) = self.score(state, word);
            (total + f64::from(score), next)
        });
        total + f64::from(self.score(state, WordId::END).0)
    }

    /// Where the transition is, or the free slot where it would go.
    #[inline]
    fn slot(&self, from: State, word: WordId) -> usize {
        let mut at = ((u128::from(hash((from.0, word))) * self.slots.len() as u128) >> 64) as usize;
        loop {
            let slot = &self.slots[at];
            if (slot.from, slot.word) == (from, word) || slot.from == State::EMPTY {
                return at;
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }

    /// A model without transitions, with room for `room` of them above the unigrams.
    pub(crate) fn blank(order: usize, vocabulary: Vocabulary, room: usize) -> Self {
        let (state, word) = (State::EMPTY, WordId::UNKNOWN);
        let free = Transition { from: state, word, log_probability: 0.0, to: state };
        Self {
            order,
            fallback_orders: Vec::new(),
            contexts: vec![Context::new(0.0, state)],
            unigrams: vec![(0.0, state); vocabulary.len()],
            slots: vec![free; 2 * room + 1],
            vocabulary,
        }
    }

    pub(crate) fn insert(&mut self, transition: Transition) {
        let Transition { from, word, log_probability, to } = transition;
        if from == State::EMPTY {
            self.unigrams[word.index()] = (log_probability, to);
        } else {
            self.contexts[from.index()].followers |= follower_bit(word);
            let at = self.slot(from, word);
            self.slots[at] = transition;
        }
    }

    /// Adds an n-gram once all shorter ones are in, and gives the state after it.
    fn add(&mut self, from: State, ngram: &Ngram, is_context: bool) -> State {
        let mut to = match from {
            State::EMPTY => State::EMPTY,
            _ => self.score(self.contexts[from.index()].shorter, ngram.word).1,
        };
        if is_context {
            self.contexts.push(Context::new(ngram.log_backoff, to));
            to = State(self.contexts.len() as u32 - 1);
        }
        let word = ngram.word;
        let log_probability =
            if ngram.is_listed() { ngram.log_probability } else { self.score(from, word).0 };
        self.insert(Transition { from, word, log_probability, to });
        to
    }
}

impl From<Ngrams> for NgramModel {
    fn from(Ngrams { vocabulary, levels, fallback_orders }: Ngrams) -> Self {
        let room = levels[1..].iter().map(Vec::len).sum();
        let mut model = Self { fallback_orders, ..Self::blank(levels.len(), vocabulary, room) };
        let mut states = vec![State::EMPTY];
        let mut levels = levels.into_iter().peekable();
        while let Some(ngrams) = levels.next() {
            let mut is_context: Vec<_> = ngrams.iter().map(|n| n.log_backoff != 0.0).collect();
            for longer in levels.peek().into_iter().flatten() {
                is_context[longer.prefix as usize] = true;
            }
            let marked = ngrams.iter().zip(is_context);
            states =
                marked.map(|(n, mark)| model.add(states[n.prefix as usize], n, mark)).collect();
        }
        model
    }
}

impl Serialize for NgramModel {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored::from(self).serialize(serializer)
    }
}
