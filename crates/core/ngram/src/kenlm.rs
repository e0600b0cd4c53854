//! KenLM's binary files, queried by KenLM itself.

use std::path::Path;

use kenlm::{Config, Model};
use semtrans_text::InputError;

use crate::SentenceScore;

pub(crate) struct Binary(Model);

impl Binary {
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let config = Config { show_progress: false, ..Config::default() };
        Model::with_config(path, config).map(Self).map_err(|error| {
            // The first line of KenLM's message is a place in its source.
            let message = error.to_string();
            let cause = message.split_once('\n').map_or(&*message, |(_, cause)| cause);
            InputError::new(path.display(), format!("KenLM cannot load this binary: {cause}"))
        })
    }

    pub fn score<'a>(&self, words: impl Iterator<Item = &'a str>) -> SentenceScore {
        let model = &self.0;
        let (mut state, mut next) = (model.begin_sentence_state(), model.null_context_state());
        let mut advance = |word| {
            let score = model.base_score(&state, word, &mut next);
            std::mem::swap(&mut state, &mut next);
            f64::from(score.expect("both states come from this model"))
        };
        let mut total = SentenceScore::default();
        for word in words {
            // Only a word with a NUL in it cannot be looked up.
            let word = model.index(word).unwrap_or(model.not_found_index());
            total.log_probability += advance(word);
            total.words += 1;
            total.unknown += usize::from(word == model.not_found_index());
        }
        total.log_probability += advance(model.end_sentence_index());
        total
    }
}
