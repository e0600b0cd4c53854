//! Guesses which known word is meant by an inflection or a misspelling.

use std::borrow::Cow;
use std::cmp::Reverse;

use semtrans_text::{Segmenter, is_unspaced};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Shorter words may differ in their accents alone.
const MIN_LETTERS: usize = 4;
const MAX_LETTERS: usize = 40;

/// Without accents, which people often leave out, and with ß as ss.
fn plain(word: &str) -> Cow<'_, str> {
    if word.is_ascii() {
        return word.into();
    }
    let letters = word.nfd().filter(|&letter| !is_combining_mark(letter));
    letters.flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

/// The closest of the words that were seen `min_count` times, if it is close enough.
pub fn nearest<'a>(known: &'a Segmenter, token: &str, min_count: u32) -> Option<&'a str> {
    let token = plain(token);
    let length = token.chars().count();
    if length > MAX_LETTERS || token.contains(|c: char| is_unspaced(c) || c.is_numeric()) {
        return None;
    }
    let initial = token.chars().next();
    let may_match = |word: &str| {
        word.starts_with(|c: char| Some(c) == initial || !c.is_ascii() && !is_unspaced(c))
    };
    let alike = known.words().filter(|&(word, count)| count >= min_count && may_match(word));
    let near = alike.filter_map(|(word, count)| {
        let letters = plain(word);
        let shared = letters.chars().zip(token.chars()).take_while(|(a, b)| a == b).count();
        let longer = letters.chars().count().max(length);
        let distance = (shared > 0).then(|| strsim::osa_distance(&letters, &token))?;
        let is_inflection = shared >= MIN_LETTERS && shared * 8 >= longer * 5;
        let is_slip = distance == 0 || length >= MIN_LETTERS && distance * 7 <= longer + 1;
        (is_inflection || is_slip).then_some((distance, Reverse(count), word))
    });
    near.min().map(|(.., word)| word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endings_slips_and_accents_are_forgiven_but_other_words_are_not() {
        let mut known = Segmenter::default();
        "rivers größte fluesse für ποτάμι état in".split(' ').for_each(|word| known.add(word));
        for (typed, meant) in [
            ("river", Some("rivers")),
            ("rivres", Some("rivers")),
            ("groesste", Some("größte")),
            ("flüsse", Some("fluesse")),
            ("fur", Some("für")),
            ("ποταμι", Some("ποτάμι")),
            ("etat", Some("état")),
            ("is", None),
            ("divers", None),
            ("rivets2", None),
        ] {
            assert_eq!(nearest(&known, typed, 1), meant, "{typed}");
        }
    }
}
