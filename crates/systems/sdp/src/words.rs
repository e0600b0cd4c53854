//! The tokens of a sentence as features see them. Nothing here looks at the graph.

use std::collections::{BTreeMap, BTreeSet};

use semtrans_formats::bank::sdp::Token;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::linear::{atom, join};
use crate::{Clusters, Companion};

/// How many of the commonest forms are kinds of their own.
const FUNCTION_WORDS: usize = 150;
/// A tag set of at most this size is coarse already.
const COARSE_TAGS: usize = 20;
/// Tokens between two others are counted for at most this many classes.
const COUNTED_CLASSES: usize = 32;

#[derive(Clone, Copy, Default)]
pub struct Word {
    /// In lower case.
    pub form: u64,
    pub lemma: u64,
    pub tag: u64,
    /// The first two letters of the tag.
    pub class: u64,
    /// The tag, with the form if that is common.
    pub kind: u64,
    pub shape: u64,
    pub suffix: u64,
    pub cluster: u64,
    pub wide_cluster: u64,
    /// In the companion parse.
    pub syntactic_head: usize,
    pub function: u64,
}

/// The root at 0, and then the tokens.
pub struct Words {
    words: Vec<Word>,
    /// Each class, with the number of its words before each position.
    running_counts: Vec<(u64, Vec<u16>)>,
    pub has_clusters: bool,
    pub has_companion: bool,
}

impl Words {
    /// With the root.
    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// The word `offset` places from `at`, or a blank one past either end.
    pub fn near(&self, at: usize, offset: isize) -> &Word {
        static OUTSIDE: std::sync::LazyLock<Word> = std::sync::LazyLock::new(Word::default);
        self.words.get(at.wrapping_add_signed(offset)).unwrap_or_else(|| &OUTSIDE)
    }

    /// Each class that occurs between two positions, and how often.
    pub fn between(&self, a: usize, b: usize) -> impl Iterator<Item = (u64, u64)> {
        let (start, end) = (a.min(b) + 1, a.max(b));
        let count = move |(class, before): &(u64, Vec<u16>)| {
            (*class, u64::from(before[end].saturating_sub(before[start])))
        };
        self.running_counts.iter().map(count).filter(|&(_, count)| count > 0)
    }
}

impl std::ops::Index<usize> for Words {
    type Output = Word;

    fn index(&self, at: usize) -> &Word {
        &self.words[at]
    }
}

#[derive(Serialize, Deserialize)]
pub struct Vocabulary {
    function_words: BTreeSet<u64>,
    has_fine_tags: bool,
    clusters: Clusters,
}

impl Vocabulary {
    pub fn collect<'a>(tokens: impl Iterator<Item = &'a Token>, clusters: Clusters) -> Self {
        let (mut counts, mut tags) = (BTreeMap::<u64, usize>::new(), BTreeSet::new());
        for token in tokens {
            *counts.entry(atom(&token.form.to_lowercase())).or_default() += 1;
            tags.insert(&token.pos);
        }
        let mut forms: Vec<u64> = counts.keys().copied().collect();
        forms.sort_by_key(|form| std::cmp::Reverse(counts[form]));
        forms.truncate(FUNCTION_WORDS.min(forms.len() / 10));
        let has_fine_tags = tags.len() > COARSE_TAGS;
        Self { function_words: forms.into_iter().collect(), has_fine_tags, clusters }
    }

    /// The form with straight quotes, if only that spelling was common in training.
    pub fn straightened(&self, form: &SmolStr) -> SmolStr {
        let is_common = |form: &str| self.function_words.contains(&atom(&form.to_lowercase()));
        if form.is_ascii() || is_common(form) {
            return form.clone();
        }
        let straight = form.replace(['‘', '’'], "'").replace(['“', '”'], "\"");
        if is_common(&straight) { straight.into() } else { form.clone() }
    }

    pub fn words(&self, tokens: &[Token], companion: Option<&Companion>) -> Words {
        let root = Word { form: 1, lemma: 1, tag: 1, class: 1, kind: 1, ..Word::default() };
        let mut words: Vec<Word> =
            [root].into_iter().chain(tokens.iter().map(|t| self.word(t))).collect();
        for (word, (head, label)) in words[1..].iter_mut().zip(companion.iter().flat_map(|c| &c.0))
        {
            (word.syntactic_head, word.function) = (*head, atom(label));
        }
        let mut running_counts: Vec<(u64, Vec<u16>)> = Vec::new();
        for &Word { class, .. } in &words[1..] {
            if running_counts.len() < COUNTED_CLASSES
                && running_counts.iter().all(|seen| seen.0 != class)
            {
                let mut counts = vec![0];
                words.iter().for_each(|word| {
                    counts.push(counts[counts.len() - 1] + u16::from(word.class == class))
                });
                running_counts.push((class, counts));
            }
        }
        let (has_clusters, has_companion) = (!self.clusters.is_empty(), companion.is_some());
        Words { words, running_counts, has_clusters, has_companion }
    }

    fn word(&self, token: &Token) -> Word {
        let lower = token.form.to_lowercase();
        let (form, tag) = (atom(&lower), atom(&token.pos));
        let cluster = self.clusters.get(&token.form).or(self.clusters.get(&lower)).unwrap_or("");
        Word {
            form,
            lemma: atom(&token.lemma),
            tag,
            class: if self.has_fine_tags { atom(prefix(&token.pos, 2)) } else { tag },
            kind: if self.function_words.contains(&form) { join([tag, form]) } else { tag },
            shape: shape(&token.form),
            suffix: atom(suffix(&lower, 3)),
            cluster: atom(cluster),
            wide_cluster: atom(prefix(cluster, 5)),
            ..Word::default()
        }
    }
}

/// The first `length` characters.
pub fn prefix(text: &str, length: usize) -> &str {
    &text[..text.char_indices().nth(length).map_or(text.len(), |(at, _)| at)]
}

/// The last `length` characters.
pub fn suffix(text: &str, length: usize) -> &str {
    &text[text.char_indices().rev().take(length).last().map_or(text.len(), |(at, _)| at)..]
}

/// The runs of capitals, other letters, digits and signs: `Xx-9` for `Apollo-11`.
pub fn shape(form: &str) -> u64 {
    let class = |c: char| match c {
        _ if c.is_uppercase() => 'X',
        _ if c.is_alphabetic() => 'x',
        _ if c.is_numeric() => '9',
        _ => c,
    };
    let mut classes: Vec<char> = form.chars().map(class).collect();
    classes.dedup();
    classes.into_iter().take(6).fold(0, |shape, class| join([shape, class.into()]))
}
