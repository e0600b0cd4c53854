//! The top-node tagger of section 5.1.

use serde::{Deserialize, Serialize};

use crate::linear::{Candidates, Crf, bucket, templates};
use crate::words::Words;

#[derive(Serialize, Deserialize)]
pub struct TopTagger(Crf);

/// A chain cannot know that most sentences have one top, so its states tell which side of the
/// first top a token is on.
const BEFORE: usize = 0;
const TOP: usize = 1;
const AFTER: usize = 2;
const STATES: usize = 3;

impl TopTagger {
    pub fn train<'a>(examples: impl Iterator<Item = (&'a Words, &'a [bool])>) -> Self {
        let states = |tops: &[bool]| {
            let first = tops.iter().position(|&top| top).unwrap_or(tops.len());
            let state = |at: usize| {
                if tops[at] {
                    TOP
                } else if at < first {
                    BEFORE
                } else {
                    AFTER
                }
            };
            (0..tops.len()).map(state).collect()
        };
        Self(Crf::train(
            examples.map(|(words, tops)| (describe(words), states(tops))).collect(),
            STATES,
        ))
    }

    pub fn tops(&self, words: &Words) -> Vec<bool> {
        self.0.tag(&describe(words)).into_iter().map(|state| state == TOP).collect()
    }

    pub fn is_well_formed(&self) -> bool {
        self.0.has_classes(STATES)
    }
}

fn describe(words: &Words) -> Candidates {
    let mut sequence = Candidates::default();
    for at in 1..words.len() {
        let [a, b, word, c, d] = [-2, -1, 0, 1, 2].map(|offset| words.near(at, offset));
        let (start, end) = (bucket(at), bucket(words.len() - at));
        sequence.push(|out| {
            templates!(out, 1;
                [start] [end] [word.form] [word.tag] [word.lemma] [b.form] [c.form] [word.tag, start]
                [word.tag, end] [b.kind, word.tag] [word.tag, c.kind] [b.tag, word.tag, c.tag]
                [a.tag, b.tag, word.tag] [word.tag, c.tag, d.tag] [a.kind, word.tag]
                [a.kind, b.kind] [word.kind, words[1].kind] [b.tag, word.lemma] [word.lemma, c.kind]);
            for (class, _) in words.between(0, at) {
                templates!(out, 2; [word.tag, class]);
            }
            for (class, _) in words.between(at, words.len() - 1) {
                templates!(out, 3; [word.tag, class]);
            }
            if words.has_clusters {
                templates!(out, 4; [word.cluster] [word.wide_cluster, word.tag]);
            }
            if words.has_companion {
                let head = &words[word.syntactic_head];
                templates!(out, 5;
                    [word.function] [word.function, word.kind] [word.function, head.function]
                    [word.function, head.function, head.kind] [word.function, head.tag, word.tag]);
            }
        });
    }
    sequence
}
