//! A language model compiled to an automaton with failure links.

use crate::ngrams::{MAX_LOGARITHM, Ngram};
use crate::state::EMPTY;
use crate::transitions::{Transition, Transitions};
use crate::vocabulary::Vocabulary;
use crate::{Counts, MAX_ORDER, Ngrams, State, TrainError, WordId};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Context {
    /// A filter over the words that have a transition from here. It spares most failing probes.
    followers: u64,
    pub log_backoff: f32,
    /// Always a context with a lower number.
    pub shorter: u32,
}

impl Context {
    pub fn new(log_backoff: f32, shorter: u32) -> Self {
        Self { followers: 0, log_backoff, shorter }
    }
}

#[inline]
fn follower_bit(word: WordId) -> u64 {
    1 << (word.0 % 64)
}

fn is_weight(weight: f32) -> bool {
    weight.abs() < MAX_LOGARITHM
}

/// A back-off n-gram model. All scores are logarithms to base 10.
#[derive(Clone, Debug)]
pub struct NgramModel {
    pub(crate) order: usize,
    pub(crate) fallback_orders: Vec<usize>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) contexts: Vec<Context>,
    /// The score and the next context after the empty one, by word.
    pub(crate) unigrams: Vec<(f32, u32)>,
    pub(crate) transitions: Transitions,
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
        State::EMPTY.after(WordId::BEGIN, self.unigrams[WordId::BEGIN.index()].1)
    }

    /// The state without any context.
    #[inline]
    pub fn empty(&self) -> State {
        State::EMPTY
    }

    /// The score of `word` in `state`, and the state after it. Both must come from this model.
    #[inline(always)]
    pub fn score(&self, state: State, word: WordId) -> (f32, State) {
        // Two copies of the loop, so that a small model pays nothing for what a large one needs.
        if self.transitions.is_large() {
            self.transitions.prefetch(state, word);
            self.back_off(state, word, |state| self.transitions.get(state, word))
        } else {
            self.back_off(state, word, |state| self.transitions.get_by_number(state, word))
        }
    }

    #[inline(always)]
    fn back_off<'a>(
        &self,
        mut state: State,
        word: WordId,
        find: impl Fn(State) -> Option<&'a Transition>,
    ) -> (f32, State) {
        let mut log_backoff = 0.0;
        while state.context != EMPTY {
            let context = &self.contexts[state.context as usize];
            if context.followers & follower_bit(word) != 0
                && let Some(found) = find(state)
            {
                return (log_backoff + found.log_probability, state.after(word, found.to));
            }
            log_backoff += context.log_backoff;
            state.context = context.shorter;
        }
        let (log_probability, next) = self.unigrams[word.index()];
        (log_backoff + log_probability, state.after(word, next))
    }

    /// The score of a whole sentence, after `<s>` and with `</s>`.
    pub fn score_sentence(&self, words: impl IntoIterator<Item = WordId>) -> f64 {
        let (total, state) = words.into_iter().fold((0.0, self.begin()), |(total, state), word| {
            let (score, next) = self.score(state, word);
            (total + f64::from(score), next)
        });
        total + f64::from(self.score(state, WordId::END).0)
    }

    /// A model without transitions, with room for `room` of them above the unigrams.
    pub(crate) fn blank(order: usize, vocabulary: Vocabulary, room: usize) -> Self {
        Self {
            order,
            fallback_orders: Vec::new(),
            contexts: vec![Context::new(0.0, EMPTY)],
            unigrams: vec![(0.0, EMPTY); vocabulary.len()],
            transitions: Transitions::with_room(room),
            vocabulary,
        }
    }

    pub(crate) fn insert(&mut self, from: State, word: WordId, log_probability: f32, to: u32) {
        if from.context == EMPTY {
            self.unigrams[word.index()] = (log_probability, to);
        } else {
            self.contexts[from.context as usize].followers |= follower_bit(word);
            self.transitions.insert(from, word, log_probability, to);
        }
    }

    /// Whether every query of a model from a file will stay in bounds, end, and give a number,
    /// provided that its transitions are sound.
    pub(crate) fn has_sound_states(&self) -> bool {
        let mut contexts = (0..).zip(&self.contexts).skip(1);
        (1..=MAX_ORDER).contains(&self.order)
            && self.vocabulary.has_markers()
            && self.unigrams.len() == self.vocabulary.len()
            && self.unigrams.iter().all(|&(score, to)| is_weight(score) && self.is_state(to))
            && contexts.all(|(state, c)| is_weight(c.log_backoff) && c.shorter < state)
    }

    /// Whether a transition from a file is sound. If so, its context will look for it.
    #[inline]
    pub(crate) fn admit(&mut self, transition: &Transition) -> bool {
        let &Transition { from, word, log_probability, to } = transition;
        let is_sound = self.is_state(from)
            && self.is_state(to)
            && word.index() < self.unigrams.len()
            && is_weight(log_probability);
        if is_sound {
            self.contexts[from as usize].followers |= follower_bit(word);
        }
        is_sound
    }

    fn is_state(&self, state: u32) -> bool {
        (state as usize) < self.contexts.len()
    }

    /// Adds an n-gram once all shorter ones are in, and gives the state after it.
    fn add(&mut self, from: State, ngram: &Ngram, is_context: bool) -> State {
        let (word, shorter) = (ngram.word, self.contexts[from.context as usize].shorter);
        let mut to = match from.context {
            EMPTY => EMPTY,
            _ => self.score(State { context: shorter, ..from }, word).1.context,
        };
        if is_context {
            self.contexts.push(Context::new(ngram.log_backoff, to));
            to = self.contexts.len() as u32 - 1;
        }
        let log_probability =
            if ngram.is_listed() { ngram.log_probability } else { self.score(from, word).0 };
        self.insert(from, word, log_probability, to);
        from.after(word, to)
    }
}

impl From<Ngrams> for NgramModel {
    fn from(Ngrams { vocabulary, levels, fallback_orders }: Ngrams) -> Self {
        let room = levels[1..].iter().map(Vec::len).sum();
        let mut model = Self { fallback_orders, ..Self::blank(levels.len(), vocabulary, room) };
        let mut states = vec![State::EMPTY];
        let mut levels = (1..).zip(levels).peekable();
        while let Some((length, ngrams)) = levels.next() {
            let mut is_context: Vec<_> = ngrams.iter().map(|n| n.log_backoff != 0.0).collect();
            for longer in levels.peek().into_iter().flat_map(|(_, longer)| longer) {
                is_context[longer.prefix as usize] = true;
            }
            let marked = ngrams.iter().zip(is_context);
            states =
                marked.map(|(n, mark)| model.add(states[n.prefix as usize], n, mark)).collect();
            model.transitions.end_contexts(length, model.contexts.len() as u32);
        }
        model
    }
}
