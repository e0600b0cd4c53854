//! The saved form of a model: the automaton as flat arrays, without the hash table's free slots.

use serde::{Deserialize, Serialize};

use crate::model::{Context, Transition};
use crate::vocabulary::Vocabulary;
use crate::{MAX_ORDER, NgramModel, State, WordId};

#[derive(Serialize, Deserialize)]
pub(crate) struct Stored {
    order: usize,
    fallback_orders: Vec<usize>,
    vocabulary: Vocabulary,
    /// Back-off weight and shorter context of each state after the empty one.
    contexts: Vec<(f32, u32)>,
    /// Score and next state, by word.
    unigrams: Vec<(f32, u32)>,
    /// State, word, score and next state, sorted.
    transitions: Vec<(u32, u32, f32, u32)>,
}

#[derive(Debug, thiserror::Error)]
#[error("the language model is damaged")]
pub(crate) struct Damaged;

impl Stored {
    /// Whether every query will stay in bounds, end, and give a number.
    fn is_sound(&self) -> bool {
        let is_state = |state: u32| state as usize <= self.contexts.len();
        let is_arrival = |score: f32, to: u32| score.is_finite() && is_state(to);
        (1..=MAX_ORDER).contains(&self.order)
            && self.vocabulary.has_markers()
            && self.unigrams.len() == self.vocabulary.len()
            && self.unigrams.iter().all(|&(score, to)| is_arrival(score, to))
            && (1..).zip(&self.contexts).all(|(state, c)| c.0.is_finite() && c.1 < state)
            && self.transitions.iter().all(|&(from, word, score, to)| {
                is_state(from) && (word as usize) < self.unigrams.len() && is_arrival(score, to)
            })
    }
}

impl From<&NgramModel> for Stored {
    fn from(model: &NgramModel) -> Self {
        let taken = model.slots.iter().filter(|slot| slot.from != State::EMPTY);
        let mut transitions: Vec<_> =
            taken.map(|t| (t.from.0, t.word.0, t.log_probability, t.to.0)).collect();
        transitions.sort_unstable_by_key(|&(from, word, ..)| (from, word));
        Self {
            order: model.order,
            fallback_orders: model.fallback_orders.clone(),
            vocabulary: model.vocabulary.clone(),
            contexts: model.contexts[1..].iter().map(|c| (c.log_backoff, c.shorter.0)).collect(),
            unigrams: model.unigrams.iter().map(|&(score, to)| (score, to.0)).collect(),
            transitions,
        }
    }
}

impl TryFrom<Stored> for NgramModel {
    type Error = Damaged;

    fn try_from(stored: Stored) -> Result<Self, Damaged> {
        if !stored.is_sound() {
            return Err(Damaged);
        }
        let mut model = Self::blank(stored.order, stored.vocabulary, stored.transitions.len());
        model.fallback_orders = stored.fallback_orders;
        model.unigrams = stored.unigrams.iter().map(|&(score, to)| (score, State(to))).collect();
        let contexts = stored.contexts.iter();
        model.contexts.extend(contexts.map(|&(weight, to)| Context::new(weight, State(to))));
        for (from, word, log_probability, to) in stored.transitions {
            let (from, word, to) = (State(from), WordId(word), State(to));
            model.insert(Transition { from, word, log_probability, to });
        }
        Ok(model)
    }
}
