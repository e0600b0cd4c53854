//! The tokenisers under which BLEU is reported, with sacreBLEU's behaviour.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tokenizer {
    /// Splits at white space only.
    None,
    /// As `mteval-v13a`: also splits off ASCII punctuation, except within numbers.
    Mteval13a,
    /// As 13a, and each Chinese character or full-width mark is a token.
    Chinese,
}

const NAMES: [(&str, Tokenizer); 3] =
    [("none", Tokenizer::None), ("13a", Tokenizer::Mteval13a), ("zh", Tokenizer::Chinese)];

const MARKUP: [(&str, &str); 5] =
    [("<skipped>", ""), ("&quot;", "\""), ("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">")];

impl Tokenizer {
    pub fn tokenize(self, line: &str) -> Vec<String> {
        let spaced = match self {
            Self::None => line.to_owned(),
            Self::Mteval13a => {
                let padded = format!(" {line} ");
                let plain = MARKUP.iter().fold(padded, |text, (from, to)| text.replace(from, to));
                space_numbers(&space_out(&plain, is_symbol))
            }
            Self::Chinese => {
                let line = line.trim_matches(is_space);
                space_numbers(&space_out(line, |c| is_symbol(c) || is_chinese(c)))
            }
        };
        spaced.split(is_space).filter(|token| !token.is_empty()).map(str::to_owned).collect()
    }
}

impl FromStr for Tokenizer {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let found = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, tokenizer)| tokenizer).ok_or("the tokenisers are none, 13a and zh")
    }
}

impl fmt::Display for Tokenizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].0)
    }
}

/// White space as Python sees it.
pub(crate) fn is_space(character: char) -> bool {
    character.is_whitespace() || ('\x1c'..='\x1f').contains(&character)
}

fn is_symbol(character: char) -> bool {
    character.is_ascii_punctuation() && !matches!(character, '\'' | ',' | '-' | '.')
}

/// The set that sacreBLEU uses in effect: it has general punctuation, and ends at U+FFFF.
fn is_chinese(character: char) -> bool {
    matches!(
        u32::from(character),
        0x2001..=0x2A6D
            | 0x2E80..=0x2FDF
            | 0x2FF0..=0x303F
            | 0x3100..=0x312F
            | 0x31A0..=0x31EF
            | 0x3200..=0x4DB5
            | 0x4E00..=0x9FBB
            | 0xF900..=0xFA2D
            | 0xFA30..=0xFA6A
            | 0xFA70..=0xFAD9
            | 0xFE10..=0xFE1F
            | 0xFE30..=0xFE4F
            | 0xFF00..=0xFFEF
    )
}

fn space_out(text: &str, stands_alone: impl Fn(char) -> bool) -> String {
    let mut spaced = String::with_capacity(2 * text.len());
    for character in text.chars() {
        if stands_alone(character) {
            spaced.extend([' ', character, ' ']);
        } else {
            spaced.push(character);
        }
    }
    spaced
}

/// Splits off a stop or comma unless it stands between digits, and a hyphen after a digit.
fn space_numbers(text: &str) -> String {
    let (stop, digit) = (|c| c == '.' || c == ',', |c: char| c.is_ascii_digit());
    let text = rewrite_pairs(text, |a, b| (!digit(a) && stop(b)).then_some([a, ' ', b, ' ']));
    let text = rewrite_pairs(&text, |a, b| (stop(a) && !digit(b)).then_some([' ', a, ' ', b]));
    rewrite_pairs(&text, |a, b| (digit(a) && b == '-').then_some([a, ' ', b, ' ']))
}

/// Replaces pairs of neighbours from left to right, without overlap.
fn rewrite_pairs(text: &str, rewrite: impl Fn(char, char) -> Option<[char; 4]>) -> String {
    let mut rewritten = String::with_capacity(text.len() + 16);
    let mut characters = text.chars().peekable();
    while let Some(first) = characters.next() {
        if let Some(replacement) = characters.peek().and_then(|&second| rewrite(first, second)) {
            rewritten.extend(replacement);
            characters.next();
        } else {
            rewritten.push(first);
        }
    }
    rewritten
}
