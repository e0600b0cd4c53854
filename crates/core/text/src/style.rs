//! From lower-case tokens back to text as the training sentences were written.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Sentence;
use crate::script::{is_cjk, is_greek, is_han_or_kana, is_thai_or_lao};

pub fn capitalised(word: &str) -> String {
    let mut characters = word.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// How a language capitalises its words and ends its sentences.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Style {
    /// The usual form of each word that is not usually in lower case.
    forms: BTreeMap<String, String>,
    endings: Vec<Ending>,
    /// Whether the training text had capitals at all.
    is_cased: bool,
}

/// A pair of marks around a sentence, and how often each cue came with it.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Ending {
    opening: String,
    closing: String,
    count: u32,
    cues: BTreeMap<String, u32>,
}

fn cues(tokens: &[String]) -> impl Iterator<Item = String> {
    let first = tokens.first().map(|token| format!("^ {token}"));
    let last = tokens.last().map(|token| format!("$ {token}"));
    first.into_iter().chain(last).chain(tokens.iter().cloned()).map(|cue| cue.to_lowercase())
}

impl Style {
    pub fn learn(sentences: &[Sentence]) -> Self {
        let mut forms: BTreeMap<String, BTreeMap<&str, u32>> = BTreeMap::new();
        for token in sentences.iter().flat_map(|sentence| sentence.tokens.iter().skip(1)) {
            *forms.entry(token.to_lowercase()).or_default().entry(token).or_default() += 1;
        }
        let usual = forms.into_iter().filter_map(|(word, counts)| {
            let (form, _) = counts.into_iter().max_by_key(|&(_, count)| count)?;
            (form != word).then(|| (word, form.to_owned()))
        });

        let mut endings: BTreeMap<(&str, &str), Ending> = BTreeMap::new();
        for Sentence { opening, tokens, closing } in
            sentences.iter().filter(|s| !s.closing.is_empty())
        {
            let ending = endings.entry((opening, closing)).or_insert_with(|| Ending {
                opening: opening.clone(),
                closing: closing.clone(),
                count: 0,
                cues: BTreeMap::new(),
            });
            ending.count += 1;
            cues(tokens).for_each(|cue| *ending.cues.entry(cue).or_default() += 1);
        }
        let marked: u32 = endings.values().map(|ending| ending.count).sum();
        let is_habit = marked as usize * 10 >= sentences.len();
        let has_capital =
            |s: &Sentence| s.tokens.iter().any(|token| token.contains(char::is_uppercase));
        Self {
            is_cased: sentences.iter().any(has_capital),
            forms: usual.collect(),
            endings: endings.into_values().filter(|_| is_habit).collect(),
        }
    }

    /// Whether a name that holds this word takes capitals. Text without any cannot show that it does not.
    pub fn capitalises_name(&self, word: &str) -> bool {
        !self.is_cased || self.forms.contains_key(word)
    }

    /// Writes the tokens out. Those that hold a capital, such as names, keep their case.
    /// `default_mark` ends the sentence if the training text had no final marks.
    pub fn write(&self, tokens: &[String], default_mark: &str) -> String {
        let Some(last) = tokens.last() else { return String::new() };
        let is_thai = last.ends_with(is_thai_or_lao);
        let (opening, closing) = match self.ending(tokens) {
            Some(ending) => (ending.opening.as_str(), ending.closing.as_str()),
            None if is_thai => ("", ""),
            None if default_mark == "?" && tokens.iter().any(|t| t.contains(is_greek)) => ("", ";"),
            None => ("", default_mark),
        };
        let is_wide = tokens.iter().any(|token| token.contains(is_han_or_kana));
        let (mut text, mut in_quotes, mut attaches) = (opening.to_owned(), false, true);
        let closing = (!closing.is_empty()).then_some(closing);
        for (position, token) in tokens.iter().map(String::as_str).chain(closing).enumerate() {
            let token = self.forms.get(token).map_or(token, String::as_str);
            let token = if is_wide { widened(token) } else { token };
            in_quotes ^= token == "\"";
            let closes =
                token.starts_with(|c| ",.;:?!)]%'।؟،".contains(c)) || (token == "\"" && !in_quotes);
            if !(attaches || closes || is_wide && is_tight(&text, token) || is_thai) {
                text.push(' ');
            }
            match position {
                0 => text.push_str(&capitalised(token)),
                _ => text.push_str(token),
            }
            attaches = token.ends_with(['(', '[', '¿', '¡']) || (token == "\"" && in_quotes);
            attaches |= token.len() > 1 && token.ends_with('\'');
        }
        text
    }

    /// By naive Bayes, with each cue's evidence smoothed towards none.
    fn ending(&self, tokens: &[String]) -> Option<&Ending> {
        if self.endings.len() < 2 {
            return self.endings.first();
        }
        let cues: Vec<String> = cues(tokens).collect();
        let total: f64 = self.endings.iter().map(|ending| f64::from(ending.count)).sum();
        let score = |ending: &Ending| {
            let prior = f64::from(ending.count) / total;
            let evidence = cues.iter().map(|cue| {
                let count = |ending: &Ending| f64::from(ending.cues.get(cue).copied().unwrap_or(0));
                let all: f64 = self.endings.iter().map(count).sum();
                ((count(ending) + prior) / (all + 1.0) / prior).ln()
            });
            prior.ln() + evidence.sum::<f64>()
        };
        self.endings
            .iter()
            .map(|e| (score(e), e))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| best.1)
    }
}

/// In Chinese and Japanese, only two pieces of spaced script have a space between them.
fn is_tight(text: &str, token: &str) -> bool {
    text.ends_with(is_cjk) || token.starts_with(is_cjk)
}

fn widened(token: &str) -> &str {
    match token {
        "." => "。",
        "," => "，",
        "?" => "？",
        "!" => "！",
        ":" => "：",
        ";" => "；",
        "(" => "（",
        ")" => "）",
        _ => token,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn restores_what_the_training_text_shows() {
        let corpora: [&[&str]; 4] = [
            &["Welche Flüsse, die lang sind, gibt es?", "Nenne die Flüsse.", "Welche Seen gibt's?"],
            &["¿Qué es \"eso\"?", "Dime (todo) l'eau."],
            &["哪些 河流 ， 很 长 ？", "列出 河流 。"],
            &["แม่น้ำ ใด"],
        ];
        for texts in corpora {
            let sentences: Vec<Sentence> = texts.iter().map(|text| Sentence::new(text)).collect();
            let style = Style::learn(&sentences);
            for (text, sentence) in texts.iter().zip(&sentences) {
                let tokens: Vec<String> =
                    sentence.tokens.iter().map(|t| t.to_lowercase()).collect();
                let expected = if text.contains(crate::is_unspaced) {
                    text.replace(' ', "")
                } else {
                    text.to_string()
                };
                assert_eq!(style.write(&tokens, "!"), expected);
            }
        }
    }
}
