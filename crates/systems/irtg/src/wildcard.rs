//! Words of a grammar that stand for any word which it lacks.
//!
//! A rule with `__unk__` among its words matches an unknown word there, and gives that word
//! wherever its other sides have `__unk__`. Narrower wildcards, such as `__unk_ing__`, let the
//! shape of the word choose the rule.

use semtrans_graph::Label;

const ANY: &str = "__unk__";
const ENDINGS: [&str; 13] =
    ["ing", "ed", "ly", "ion", "al", "ic", "ive", "ous", "ble", "est", "er", "s", "y"];

pub(crate) fn is_wildcard(word: &str) -> bool {
    word.starts_with("__unk_") && word.ends_with("__")
}

/// The wildcards that match `word`, the narrowest first.
pub(crate) fn matching(word: &str) -> impl Iterator<Item = Label> {
    let shape = if word.contains(char::is_numeric) {
        Some("digit")
    } else if !word.contains(char::is_alphabetic) {
        Some("sign")
    } else if word.starts_with(char::is_uppercase) {
        Some("capital")
    } else {
        ENDINGS.into_iter().find(|ending| word.ends_with(ending))
    };
    shape.map(|shape| format!("__unk_{shape}__").into()).into_iter().chain([ANY.into()])
}
