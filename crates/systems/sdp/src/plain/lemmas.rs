//! Lemmas: as seen in training, or else by analogy with the words of the same tag and ending.

use std::collections::BTreeMap;

use semtrans_formats::bank::sdp::Token;
use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, format_smolstr};

use crate::linear::{atom, by_frequency, join};
use crate::words::{prefix, suffix};

const LONGEST_ENDING: usize = 4;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Edit {
    lowers: bool,
    removed: SmolStr,
    added: SmolStr,
}

impl Edit {
    fn of(token: &Token) -> Self {
        let lowers = !token.lemma.contains(char::is_uppercase);
        let form = if lowers { token.form.to_lowercase() } else { token.form.to_string() };
        let shared = form.chars().zip(token.lemma.chars()).take_while(|(a, b)| a == b).count();
        let stem = prefix(&form, shared).len();
        Self { lowers, removed: form[stem..].into(), added: token.lemma[stem..].into() }
    }

    fn apply(&self, form: &str) -> Option<SmolStr> {
        let form = if self.lowers { form.to_lowercase() } else { form.to_owned() };
        let lemma = format_smolstr!("{}{}", form.strip_suffix(self.removed.as_str())?, self.added);
        (!lemma.is_empty()).then_some(lemma)
    }
}

/// The commonest edit for each of the [`keys`] of the training tokens.
#[derive(Serialize, Deserialize)]
pub struct Lemmatiser(BTreeMap<u64, Edit>);

/// The most specific first: the whole form, and then ever shorter endings.
fn keys(token: &Token) -> impl Iterator<Item = u64> {
    let (tag, capital) = (atom(&token.pos), token.form.starts_with(char::is_uppercase).into());
    let endings = (0..=LONGEST_ENDING)
        .rev()
        .map(move |length| join([tag, capital, atom(suffix(&token.form, length))]));
    [join([tag, atom(&token.form)])].into_iter().chain(endings)
}

impl Lemmatiser {
    pub fn train<'a>(tokens: impl Iterator<Item = &'a Token>) -> Self {
        let types = by_frequency(tokens.map(|token| (&token.form, &token.lemma, &token.pos)));
        let types: Vec<Token> =
            types.into_iter().map(|((form, lemma, pos), _)| Token::new(form, lemma, pos)).collect();
        // New words resemble rare ones, so for endings each type counts once.
        let endings =
            types.iter().flat_map(|token| keys(token).skip(1).map(|key| (key, Edit::of(token))));
        let endings = by_frequency(endings).into_iter().map(|(entry, _)| entry);
        let forms =
            types.iter().flat_map(|token| keys(token).take(1).map(|key| (key, Edit::of(token))));
        let mut edits = BTreeMap::new();
        forms.chain(endings).for_each(|(key, edit)| _ = edits.entry(key).or_insert(edit));
        Self(edits)
    }

    pub fn lemma(&self, token: &Token) -> SmolStr {
        let edited = keys(token).find_map(|key| self.0.get(&key)?.apply(&token.form));
        edited.unwrap_or_else(|| token.form.clone())
    }
}
