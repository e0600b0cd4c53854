//! Parts of speech.

use semtrans_formats::bank::sdp::{Sentence, Token};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::linear::{Candidates, Crf, atom, by_frequency, templates};
use crate::words::{prefix, shape, suffix};

/// Time grows with the square of this. Rarer tags are never predicted.
const MAX_TAGS: usize = 128;

#[derive(Serialize, Deserialize)]
pub struct Tagger {
    tags: Vec<SmolStr>,
    crf: Crf,
}

impl Tagger {
    pub fn train(sentences: &[&Sentence]) -> Self {
        let all = sentences.iter().flat_map(|sentence| &sentence.tokens).map(|token| &token.pos);
        let tags: Vec<SmolStr> =
            by_frequency(all).into_iter().take(MAX_TAGS).map(|(tag, _)| tag.clone()).collect();
        let class = |token: &Token| tags.iter().position(|tag| *tag == token.pos).unwrap_or(0);
        let example = |sentence: &&Sentence| {
            (describe(&sentence.tokens), sentence.tokens.iter().map(class).collect())
        };
        let crf = Crf::train(sentences.iter().map(example).collect(), tags.len());
        Self { tags, crf }
    }

    pub fn tag(&self, tokens: &mut [Token]) {
        let classes = self.crf.tag(&describe(tokens));
        tokens
            .iter_mut()
            .zip(classes)
            .for_each(|(token, class)| token.pos = self.tags[class].clone());
    }

    pub fn is_well_formed(&self) -> bool {
        self.tags.len() <= MAX_TAGS && self.crf.has_classes(self.tags.len())
    }
}

fn describe(tokens: &[Token]) -> Candidates {
    let lower: Vec<String> = tokens.iter().map(|token| token.form.to_lowercase()).collect();
    let summary = |(token, lower): (&Token, &String)| {
        [atom(lower), shape(&token.form), atom(suffix(lower, 2))]
    };
    let summaries: Vec<[u64; 3]> = tokens.iter().zip(&lower).map(summary).collect();
    let mut sequence = Candidates::default();
    for (at, text) in lower.iter().enumerate() {
        let near =
            |offset| summaries.get(at.wrapping_add_signed(offset)).copied().unwrap_or_default();
        let [[a, ..], [b, b_shape, b_end], [word, shape, end], [c, c_shape, c_end], [d, ..]] =
            [-2, -1, 0, 1, 2].map(near);
        sequence.push(|out| {
            templates!(out, 1;
                [] [word] [word, shape] [shape] [a] [b] [c] [d] [b, word] [word, c] [b, c] [b_end]
                [c_end] [b, end] [end, c] [b_shape, shape] [shape, c_shape] [shape, end]);
            for length in 1..=4 {
                templates!(out, 2; [atom(prefix(text, length))] [atom(suffix(text, length))]);
            }
        });
    }
    sequence
}
