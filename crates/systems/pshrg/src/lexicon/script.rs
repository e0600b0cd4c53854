//! Edits that turn a lemma into a word form, and so carry over to other lemmas.

use semtrans_graph::Label;
use semtrans_text::capitalised;
use serde::{Deserialize, Serialize};

use crate::atom::{Atom, mix};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Script {
    Literal(Label),
    Edit { prefix: Label, dropped: Label, suffix: Label, case: Case },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Case {
    Kept,
    Capital,
    Lower,
    Upper,
}

impl Script {
    pub const COPY: Self = Self::Edit {
        prefix: Label::new_inline(""),
        dropped: Label::new_inline(""),
        suffix: Label::new_inline(""),
        case: Case::Kept,
    };

    /// The script that gives `form` and keeps the most of `lemma`'s start.
    pub fn between(lemma: &str, form: &str) -> Self {
        let (lower_lemma, lower_form) = (lemma.to_ascii_lowercase(), form.to_ascii_lowercase());
        let shortest = lemma.chars().count().min(2);
        let ends = lemma.char_indices().map(|(at, c)| at + c.len_utf8()).skip(shortest.max(1) - 1);
        let stem = ends.filter_map(|end| Some((lower_form.find(&lower_lemma[..end])?, end))).last();
        let edits = stem.into_iter().flat_map(|(start, length)| {
            [Case::Kept, Case::Capital, Case::Lower, Case::Upper].map(|case| Self::Edit {
                prefix: form[..start].into(),
                dropped: lemma[length..].into(),
                suffix: form[start + length..].into(),
                case,
            })
        });
        let mut fitting = edits.filter(|edit| edit.fits(lemma) && edit.apply(lemma) == form);
        fitting.next().unwrap_or_else(|| Self::Literal(form.into()))
    }

    /// Whether this is an edit that leaves the case alone.
    pub fn keeps_case(&self) -> bool {
        matches!(self, Self::Edit { case: Case::Kept, .. })
    }

    pub fn changes_case(&self) -> bool {
        matches!(self, Self::Edit { .. }) && !self.keeps_case()
    }

    pub fn fits(&self, lemma: &str) -> bool {
        match self {
            Self::Literal(_) => true,
            Self::Edit { dropped, .. } => lemma.ends_with(dropped.as_str()),
        }
    }

    pub fn apply(&self, lemma: &str) -> String {
        match self {
            Self::Literal(form) => form.to_string(),
            Self::Edit { prefix, dropped, suffix, case } => {
                let stem = lemma.strip_suffix(dropped.as_str()).unwrap_or(lemma);
                let stem = match case {
                    Case::Kept => stem.to_owned(),
                    Case::Capital => capitalised(stem),
                    Case::Lower => stem.to_lowercase(),
                    Case::Upper => stem.to_uppercase(),
                };
                [prefix, stem.as_str(), suffix].concat()
            }
        }
    }
}

/// What may decide a lemma's script, from the most telling on: its last letters, whether those
/// before them are vowels, and whether it has just one syllable.
pub fn endings(lemma: &str) -> [Atom; 6] {
    let is_vowel = |letter: char| "aeiou".contains(letter);
    let syllables = lemma.split(|letter| !is_vowel(letter)).filter(|run| !run.is_empty()).count();
    let is_short = Atom::from(syllables == 1);
    let mut letters = lemma.chars().rev();
    let last: [char; 3] = std::array::from_fn(|_| letters.next().unwrap_or(' '));
    let ([a, b, c], [_, vowel_b, vowel_c]) =
        (last.map(Atom::from), last.map(|l| is_vowel(l).into()));
    [
        mix([a, b, c, is_short]),
        mix([a, b, vowel_c, is_short, 0]),
        mix([a, vowel_b, vowel_c, is_short, 0, 0]),
        mix([a, b]),
        mix([a, vowel_b, 0]),
        0,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_carries_over_to_other_lemmas() {
        let carry = |lemma, form, other| Script::between(lemma, form).apply(other);
        assert_eq!(carry("try", "tried", "deny"), "denied");
        assert_eq!(carry("use", "reusing", "write"), "rewriting");
        assert_eq!(carry("french", "French", "welsh"), "Welsh");
        assert_eq!(carry("go", "went", "do"), "went");
    }

    #[test]
    fn every_script_gives_back_its_form() {
        let mut random = fastrand::Rng::with_seed(1);
        let letters = ['a', 'A', 'b', 'é', 'İ', 'ß', ' ', '中'];
        let mut word = || -> String {
            (0..random.usize(..5)).map(|_| letters[random.usize(..letters.len())]).collect()
        };
        for _ in 0..20_000 {
            let (lemma, form) = (word(), word());
            assert_eq!(Script::between(&lemma, &form).apply(&lemma), form);
        }
    }
}
