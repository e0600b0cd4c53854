//! Chooses between "a" and "an" by how the next word begins, as the training text does.

use std::collections::BTreeMap;

use semtrans_graph::Label;
use serde::{Deserialize, Serialize};

/// How many first letters of the next word are looked at.
const BEGINNING: usize = 4;

/// For each beginning, how many more words with it follow "an" than "a". It is empty for a
/// language without these articles.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Articles(BTreeMap<Label, i32>);

/// From the shortest.
fn beginnings(word: &str) -> impl DoubleEndedIterator<Item = &str> {
    let ends = word.char_indices().take(BEGINNING).map(|(at, letter)| at + letter.len_utf8());
    ends.collect::<Vec<_>>().into_iter().map(|end| &word[..end])
}

impl Articles {
    /// Each sentence has spaces between its tokens.
    pub fn new(sentences: &[&str]) -> Self {
        let pairs =
            sentences.iter().flat_map(|tokens| tokens.split(' ').zip(tokens.split(' ').skip(1)));
        let mut pairs: Vec<_> =
            pairs.filter(|(article, _)| matches!(*article, "a" | "an")).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut votes = BTreeMap::new();
        for (article, word) in pairs {
            for beginning in beginnings(word) {
                *votes.entry(beginning.into()).or_default() += if article == "an" { 1 } else { -1 };
            }
        }
        Self(votes)
    }

    pub fn correct(&self, tokens: &mut [&str]) {
        for at in 1..tokens.len() {
            if !matches!(tokens[at - 1], "a" | "an") {
                continue;
            }
            // One word alone may be a slip, unless nothing else is known.
            let votes = beginnings(tokens[at]).rev().filter_map(|beginning| self.0.get(beginning));
            if let Some(&vote) = votes.min_by_key(|vote| vote.unsigned_abs() < 2) {
                tokens[at - 1] = if vote > 0 { "an" } else { "a" };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_longest_beginning_that_several_words_share_decides() {
        let text = ["an urn", "an usher", "an uncle", "an ulcer", "a unit", "a union", "a dog"];
        let mut tokens = ["a", "udder", "an", "unicorn", "an", "dingo", "an", "yak"];
        super::Articles::new(&text).correct(&mut tokens);
        assert_eq!(tokens.join(" "), "an udder a unicorn a dingo an yak");
    }
}
