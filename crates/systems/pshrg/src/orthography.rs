//! From tokens to text and back: spaces, capitals and the two forms of the indefinite article, all
//! learned from the treebank.

use rustc_hash::FxHashMap;
use semtrans_graph::Label;
use semtrans_text::capitalised;
use serde::{Deserialize, Serialize};

use crate::atom::{Atom, atom, mix};
use crate::tally::Tally;
use crate::treebank::{Analysis, Token, as_infix};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Orthography {
    /// The tokens that mostly have no space before or after them.
    #[serde(serialize_with = "crate::sorted::map")]
    spacing: FxHashMap<Label, (bool, bool)>,
    /// Whether "an" is the article, by the start of the next word.
    onsets: Tally,
}

impl Orthography {
    /// Also rewrites the tokens, so that neither the first capital nor "an" sets a word apart.
    pub fn learn(analyses: &mut [Analysis]) -> Self {
        restore_case(analyses);
        let mut onsets = Tally::default();
        // For each token, how many more times it touched a word on each side than not.
        let mut votes: FxHashMap<Label, (i32, i32)> = FxHashMap::default();
        for tokens in analyses.iter_mut().map(|analysis| &mut analysis.tokens) {
            for at in 1..tokens.len() {
                let [before, after] = &mut tokens[at - 1..=at] else { continue };
                let vote = if after.is_attached { 1 } else { -1 };
                if before.is_word() && !is_plain(after) {
                    votes.entry(after.text.clone()).or_default().0 += vote;
                }
                if is_plain(after) && !is_plain(before) {
                    votes.entry(before.text.clone()).or_default().1 += vote;
                }
                if matches!(before.text.as_str(), "a" | "an") && after.is_word() {
                    onsets.add_all(starts(&after.text), (before.text == "an").into());
                    before.text = "a".into();
                }
            }
        }
        let sides = votes.into_iter().map(|(token, (left, right))| (token, (left > 0, right > 0)));
        Self { spacing: sides.filter(|(_, sides)| sides.0 || sides.1).collect(), onsets }
    }

    pub fn write(&self, tokens: &[&str]) -> String {
        let mut text = String::new();
        let (mut is_open, mut has_begun) = (true, false);
        for (at, &token) in tokens.iter().enumerate() {
            let (mut written, (left, right)) = match as_infix(token) {
                Some(mark) => (mark, (true, true)),
                None => (token, self.spacing.get(token).copied().unwrap_or_default()),
            };
            written = match written {
                "“" | "”" => "\"",
                "‘" | "’" => "'",
                "a" if self.takes_an(&tokens[at + 1..]) => "an",
                "." if text.ends_with(['.', ':', '?', '!']) => "",
                "," if text.ends_with([',', ':', ';']) => "",
                other => other,
            };
            if !is_open && !left {
                text.push(' ');
            }
            if !has_begun && written.contains(char::is_alphanumeric) {
                has_begun = true;
                text.push_str(&capitalised(written));
            } else {
                text.push_str(written);
            }
            is_open = right;
        }
        text
    }

    fn takes_an(&self, rest: &[&str]) -> bool {
        let is_opening = |token: &str| matches!(token, "“" | "‘" | "(" | "[");
        let Some(word) = rest.iter().find(|token| !is_opening(token)) else { return false };
        match self.onsets.commonest(starts(word)) {
            Some(outcome) => outcome == 1,
            None => word.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']),
        }
    }
}

/// Whether the token begins and ends with a letter or digit, and is no clitic.
fn is_plain(token: &Token) -> bool {
    let text = &token.text;
    text.starts_with(char::is_alphanumeric)
        && text.ends_with(char::is_alphanumeric)
        && text != "n't"
}

/// The first letters of a word, the most first. Those of an abbreviation are read one by one.
fn starts(word: &str) -> impl Iterator<Item = Atom> {
    let is_spelt = !word.chars().take(2).any(char::is_lowercase);
    let lower = word.to_lowercase();
    (1..=4).rev().map(move |length| {
        let end = lower.char_indices().nth(length).map_or(lower.len(), |(at, _)| at);
        mix([atom(&lower[..end]), length as Atom, is_spelt.into()])
    })
}

/// Gives each sentence's first word the case that it has elsewhere.
fn restore_case(analyses: &mut [Analysis]) {
    let first_word = |tokens: &[Token]| tokens.iter().position(Token::is_word).unwrap_or(0);
    let mut counts: FxHashMap<Label, u32> = FxHashMap::default();
    for Analysis { tokens, .. } in &*analyses {
        for token in &tokens[first_word(tokens) + 1..] {
            *counts.entry(token.text.clone()).or_default() += 1;
        }
    }
    for Analysis { tokens, meaning, .. } in analyses {
        let at = first_word(tokens);
        let word = &mut tokens[at].text;
        let mut characters = word.chars();
        let lower: Label =
            characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect();
        let count = |word: &str| counts.get(word).copied().unwrap_or(0);
        let is_name = meaning.nodes.iter().any(|node| node.has_constant && node.lemma == *word);
        let has_more_capitals = word.chars().skip(1).any(char::is_uppercase);
        let capital = capitalised(word);
        if count(&capital) > 2 * count(&lower) {
            *word = capital.into();
        } else if !is_name && !has_more_capitals {
            *word = lower;
        }
    }
}
