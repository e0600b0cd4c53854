//! A model as one serde value, from which its hash table is rebuilt. Old files have this form.

use serde::{Deserialize, Serialize};

use crate::model::Context;
use crate::state::EMPTY;
use crate::transitions::Transition;
use crate::vocabulary::Vocabulary;
use crate::{NgramModel, State, WordId};

#[derive(Serialize, Deserialize)]
struct Stored {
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
struct Damaged;

/// The state of each context of up to two words, and where those of one word end.
fn short_contexts(
    unigrams: &[(f32, u32)],
    transitions: &[(u32, u32, f32, u32)],
) -> (Vec<State>, u32) {
    let mut states = vec![State::EMPTY];
    // Only a transition to a longer context, which lies at `longer` or above, spells it out.
    let meet = |states: &mut Vec<State>, longer: u32, (from, word, to): (u32, u32, u32)| {
        if to >= longer {
            states.resize(states.len().max(to as usize + 1), State::EMPTY);
            states[to as usize] = states[from as usize].after(WordId(word), to);
        }
    };
    for (word, &(_, to)) in (0..).zip(unigrams) {
        meet(&mut states, EMPTY + 1, (EMPTY, word, to));
    }
    let ones = states.len() as u32;
    for &(from, word, _, to) in transitions.iter().take_while(|t| t.0 < ones) {
        meet(&mut states, ones, (from, word, to));
    }
    (states, ones)
}

impl From<&NgramModel> for Stored {
    fn from(model: &NgramModel) -> Self {
        let mut transitions: Vec<_> =
            model.transitions.iter().map(|t| (t.from, t.word.0, t.log_probability, t.to)).collect();
        transitions.sort_unstable_by_key(|&(from, word, ..)| (from, word));
        Self {
            order: model.order,
            fallback_orders: model.fallback_orders.clone(),
            vocabulary: model.vocabulary.clone(),
            contexts: model.contexts[1..].iter().map(|c| (c.log_backoff, c.shorter)).collect(),
            unigrams: model.unigrams.clone(),
            transitions,
        }
    }
}

impl TryFrom<Stored> for NgramModel {
    type Error = Damaged;

    fn try_from(stored: Stored) -> Result<Self, Damaged> {
        let mut model = Self::blank(stored.order, stored.vocabulary, stored.transitions.len());
        model.fallback_orders = stored.fallback_orders;
        let contexts = stored.contexts.iter();
        model.contexts.extend(contexts.map(|&(weight, shorter)| Context::new(weight, shorter)));
        model.unigrams = stored.unigrams;
        let mut transitions =
            stored.transitions.iter().map(|&(from, word, log_probability, to)| Transition {
                from,
                word: WordId(word),
                log_probability,
                to,
            });
        if !model.has_sound_states() || !transitions.all(|transition| model.admit(&transition)) {
            return Err(Damaged);
        }
        let (short, ones) = short_contexts(&model.unigrams, &stored.transitions);
        model.transitions.end_contexts(1, ones);
        model.transitions.end_contexts(2, short.len() as u32);
        for (context, word, log_probability, to) in stored.transitions {
            let known = short.get(context as usize).unwrap_or(&State::EMPTY);
            model.insert(State { context, ..*known }, WordId(word), log_probability, to);
        }
        Ok(model)
    }
}

impl Serialize for NgramModel {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored::from(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for NgramModel {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?.try_into().map_err(serde::de::Error::custom)
    }
}
