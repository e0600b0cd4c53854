//! Splits text as the training bank does: its forms tell its abbreviations, clitics and hyphens.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::linear::by_frequency;

/// No abbreviation or clitic is longer, in bytes.
const LONGEST_FORM: usize = 24;

#[derive(Serialize, Deserialize)]
pub struct Tokeniser {
    /// Forms with signs in them that stay whole, in lower case: `mr.`, `e-mail`, `:)`.
    whole: BTreeSet<SmolStr>,
    /// `n't`, `'s`
    clitics: Vec<SmolStr>,
    /// The signs that the bank more often sets apart than leaves between letters.
    separators: Vec<char>,
}

/// Lower case, with straight apostrophes.
fn folded(text: &str) -> String {
    text.to_lowercase().replace('’', "'")
}

fn is_sign(character: char) -> bool {
    // Combining marks and joiners belong to their word.
    character.is_ascii_punctuation()
        || matches!(character, '¡' | '£' | '«' | '»' | '¿' | '€' | '।' | '،' | '؟')
        || matches!(character, '\u{2010}'..='\u{2027}' | '\u{3001}'..='\u{3011}' | '！' | '，' | '：' | '？')
}

impl Tokeniser {
    pub fn train<'a>(forms: impl Iterator<Item = &'a str>) -> Self {
        let forms = by_frequency(forms.filter(|form| form.contains(is_sign)).map(folded));
        let count = |test: &dyn Fn(&str) -> bool| -> usize {
            forms.iter().filter(|(form, _)| test(form)).map(|(_, count)| count).sum()
        };
        let is_clitic = |form: &str| {
            let letters =
                |part: &str, most| part.len() <= most && part.chars().all(char::is_alphabetic);
            form.split_once('\'')
                .is_some_and(|(a, b)| letters(a, 1) && letters(b, 2) && !b.is_empty())
        };
        let common = || forms.iter().filter(|(_, count)| *count > 1).map(|(form, _)| form);
        let mut clitics: Vec<SmolStr> =
            common().filter(|form| is_clitic(form)).map(SmolStr::new).collect();
        clitics.sort_by_key(|clitic| std::cmp::Reverse(clitic.len()));
        let stands_apart = |&sign: &char| {
            let joins = |form: &str| {
                form.trim_matches(sign).contains(sign) && form.contains(char::is_alphabetic)
            };
            count(&|form| form.chars().eq([sign])) > count(&joins)
        };
        let separators = ['-', '/'].into_iter().filter(stands_apart).chain(['—', '–']).collect();
        Self { whole: common().map(SmolStr::new).collect(), clitics, separators }
    }

    pub fn split<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let mut tokens = Vec::new();
        for mut rest in text.split_whitespace() {
            let mut closing = Vec::new();
            while !rest.is_empty() && !self.is_whole(rest) {
                if let Some(run) = leading_run(rest.chars()) {
                    tokens.push(&rest[..run]);
                    rest = &rest[run..];
                } else if let Some(length) = self.last_token(rest) {
                    closing.push(&rest[rest.len() - length..]);
                    rest = &rest[..rest.len() - length];
                } else {
                    break;
                }
            }
            self.split_inside(rest, &mut tokens);
            tokens.extend(closing.into_iter().rev());
        }
        tokens
    }

    fn is_whole(&self, text: &str) -> bool {
        text.len() <= LONGEST_FORM && self.whole.contains(folded(text).as_str())
    }

    /// The length of the signs or the clitic that `text` ends in.
    fn last_token(&self, text: &str) -> Option<usize> {
        leading_run(text.chars().rev()).or_else(|| {
            let endings = self
                .clitics
                .iter()
                .map(|clitic| (clitic, crate::words::suffix(text, clitic.chars().count())));
            let mut found =
                endings.filter(|(clitic, end)| end.len() < text.len() && folded(end) == **clitic);
            found.next().map(|(_, end)| end.len())
        })
    }

    fn split_inside<'a>(&self, word: &'a str, tokens: &mut Vec<&'a str>) {
        let is_address = word.contains("://") || word.contains('@') || word.starts_with("www.");
        let mut rest = word;
        if !is_address && !self.is_whole(word) && word.contains(char::is_alphabetic) {
            while let Some(at) = rest.find(&self.separators[..]) {
                let end = at + leading_run(rest[at..].chars()).unwrap_or(rest.len() - at);
                tokens.extend(
                    [&rest[..at], &rest[at..end]].into_iter().filter(|part| !part.is_empty()),
                );
                rest = &rest[end..];
            }
        }
        tokens.extend((!rest.is_empty()).then_some(rest));
    }
}

/// The length in bytes of the sign that comes first, with its repetitions.
fn leading_run(mut characters: impl Iterator<Item = char>) -> Option<usize> {
    let sign = characters.next().filter(|&first| is_sign(first))?;
    let repeats = ".-!?*=_".contains(sign);
    Some(sign.len_utf8() * (1 + characters.take_while(|&next| repeats && next == sign).count()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bank_decides_what_is_split() {
        let split = |bank: &str, text| Tokeniser::train(bank.split(' ')).split(text).join(" ");
        let text = "\"Dr. Lee’s well-known boat doesn't cost $3.50...\"";
        assert_eq!(
            split("Dr. Dr. n't n't 's 's - -", text),
            "\" Dr. Lee ’s well - known boat does n't cost $ 3.50 ... \""
        );
        assert_eq!(
            split("x-ray", text),
            "\" Dr . Lee’s well-known boat doesn't cost $ 3.50 ... \""
        );
    }
}
