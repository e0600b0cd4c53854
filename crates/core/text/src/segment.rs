//! Finding words in scripts that are written without spaces.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_segmentation::UnicodeSegmentation;

use crate::script::{is_han_or_kana, is_unspaced};

/// The longest word that is looked for, in graphemes.
const MAX_WORD: usize = 24;

/// Splits a run of text into the likeliest sequence of known words.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Segmenter {
    counts: BTreeMap<String, u32>,
    total: u64,
}

impl Segmenter {
    pub fn add(&mut self, word: &str) {
        *self.counts.entry(word.to_owned()).or_default() += 1;
        self.total += 1;
    }

    pub fn count(&self, word: &str) -> u32 {
        self.counts.get(word).copied().unwrap_or(0)
    }

    fn knows(&self, word: &str) -> bool {
        self.counts.contains_key(word)
    }

    pub fn words(&self) -> impl Iterator<Item = (&str, u32)> {
        self.counts.iter().map(|(word, &count)| (word.as_str(), count))
    }

    /// A known token stays whole, and so does each stretch that no known word covers. Spaced
    /// script is split only at hyphens.
    pub fn split<'a>(&self, token: &'a str) -> Vec<&'a str> {
        if self.knows(token) {
            return vec![token];
        }
        if !token.contains(is_unspaced) {
            let parts: Vec<&str> = token.split('-').collect();
            return if parts.iter().all(|part| self.knows(part)) { parts } else { vec![token] };
        }
        let cuts = cuts(token);
        let unknown = 2.0 * (self.total as f64 + 2.0).ln();
        // For each cut, the lowest cost up to it and where the last word starts.
        let mut best = vec![(0.0, 0)];
        for end in 1..cuts.len() {
            let known = (end.saturating_sub(MAX_WORD)..end).filter_map(|start| {
                let count = self.counts.get(&token[cuts[start]..cuts[end]])?;
                Some((best[start].0 + (self.total as f64 / f64::from(*count)).ln(), start))
            });
            let skipped = (best[end - 1].0 + unknown, end - 1);
            best.push(known.fold(skipped, |a: (f64, usize), b| if b.0 < a.0 { b } else { a }));
        }
        let mut words: Vec<&str> = Vec::new();
        let (mut end, mut follows_unknown) = (cuts.len() - 1, false);
        while end > 0 {
            let (from, mut to) = (cuts[best[end].1], cuts[end]);
            let is_unknown = !self.knows(&token[from..to]);
            if is_unknown && follows_unknown {
                to += words.pop().map_or(0, str::len);
            }
            words.push(&token[from..to]);
            (end, follows_unknown) = (best[end].1, is_unknown);
        }
        words.reverse();
        words
    }
}

/// The byte offsets at which a word may start or end: beside each grapheme of unspaced script.
fn cuts(token: &str) -> Vec<usize> {
    let mut cuts = Vec::new();
    let mut after_unspaced = true;
    for (offset, grapheme) in token.grapheme_indices(true) {
        let unspaced = grapheme.starts_with(is_unspaced);
        if unspaced || after_unspaced {
            cuts.push(offset);
        }
        after_unspaced = unspaced;
    }
    cuts.push(token.len());
    cuts
}

/// Segments a corpus that came without spaces; one that is already segmented stays as it is.
///
/// Starting from graphemes, neighbours are joined where each predicts the other.
pub fn induce_words(sentences: &mut [Vec<String>], is_name: impl Fn(&str) -> bool) {
    // Words recur, and whole clauses hardly do.
    let mut runs: FxHashMap<&str, usize> = FxHashMap::default();
    for token in sentences.iter().flatten().filter(|t| t.contains(is_unspaced) && !is_name(t)) {
        *runs.entry(token).or_default() += 1;
    }
    let length: usize = runs.iter().map(|(run, count)| count * run.graphemes(true).count()).sum();
    let is_han = runs.keys().any(|run| run.contains(is_han_or_kana));
    if length * 2 <= runs.values().sum::<usize>() * if is_han { 5 } else { 12 } {
        return;
    }
    for sentence in sentences.iter_mut() {
        let pieces = |token: &String| -> Vec<String> {
            let cuts = if is_name(token) { vec![0, token.len()] } else { cuts(token) };
            cuts.windows(2).map(|cut| token[cut[0]..cut[1]].to_owned()).collect()
        };
        *sentence = sentence.iter().flat_map(pieces).collect();
    }
    let is_joinable = |piece: &str| piece.contains(is_unspaced) && !is_name(piece);
    for threshold in [0.95, 0.95, 0.8, 0.8, 0.6, 0.6, 0.45, 0.3, 0.3] {
        join_neighbours(sentences, threshold, is_joinable);
    }
}

fn join_neighbours(
    sentences: &mut [Vec<String>],
    threshold: f64,
    is_joinable: impl Fn(&str) -> bool,
) {
    let before = sentences.to_vec();
    let mut counts: FxHashMap<&[String], f64> = FxHashMap::default();
    for gram in before.iter().flat_map(|sentence| sentence.windows(1).chain(sentence.windows(2))) {
        *counts.entry(gram).or_default() += 1.0;
    }
    for (sentence, pieces) in sentences.iter_mut().zip(&before) {
        let bond = |at: usize| match pieces.get(at..at + 2) {
            Some(pair) if counts[pair] > 1.0 && pair.iter().all(|piece| is_joinable(piece)) => {
                counts[pair] / (counts[&pair[..1]] * counts[&pair[1..]]).sqrt()
            }
            _ => 0.0,
        };
        sentence.clear();
        let mut at = 0;
        while at < pieces.len() {
            // One of the two must hardly occur without the other, or the pair is a phrase.
            let is_bound =
                |pair: &[String]| counts[pair] >= 0.9 * counts[&pair[..1]].min(counts[&pair[1..]]);
            let joins = bond(at) >= threshold.max(bond(at + 1)) && is_bound(&pieces[at..at + 2]);
            let width = 1 + usize::from(joins);
            sentence.push(pieces[at..at + width].concat());
            at += width;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_into_known_words_and_keeps_the_unknown_together() {
        let mut segmenter = Segmenter::default();
        "哪些 河流 河 流经 流经 州 rhein fluss".split(' ').for_each(|word| segmenter.add(word));
        assert_eq!(segmenter.split("哪些河流经火星ab州"), ["哪些", "河", "流经", "火星ab", "州"]);
        assert_eq!(segmenter.split("rhein-fluss"), ["rhein", "fluss"]);
        assert_eq!(segmenter.split("rheinfluss"), ["rheinfluss"]);
    }

    #[test]
    fn words_are_induced_only_where_spaces_are_missing() {
        let spaced = ["河流 很 长", "城市 很 大", "大 河流 长", "长 城市 大", "很 大 很 长"];
        let words = |text: &str| text.split(' ').map(str::to_owned).collect::<Vec<_>>();
        let mut segmented = spaced.map(words);
        induce_words(&mut segmented, |_| false);
        assert_eq!(segmented, spaced.map(words));
        let mut raw = spaced.map(|text| vec![text.replace(' ', "")]);
        induce_words(&mut raw, |_| false);
        assert_eq!(raw, segmented);
    }
}
