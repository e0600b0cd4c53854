//! From text as people type it to tokens, the same way in every language.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::script::{is_full_width, is_unspaced};

/// Narrower than Unicode's punctuation, much of which is a symbol or stands inside words.
fn is_mark(character: char) -> bool {
    (character.is_ascii_punctuation() && !"#$%&*+/<=>@\\^_|~".contains(character))
        || "¡¿«»·।॥،؛؟։።、。〈〉《》「」『』【】".contains(character)
        || ('\u{2010}'..='\u{2027}').contains(&character)
}

/// Whether the token is punctuation, which carries no meaning of its own. Symbols are not.
pub fn is_punctuation(token: &str) -> bool {
    token.chars().all(is_mark)
}

/// Full-width forms become ASCII, curly quotes straight, and invisible characters go.
fn plain(character: char) -> Option<char> {
    match character {
        _ if is_full_width(character) => char::from_u32(character as u32 - 0xFEE0),
        '‘' | '’' | 'ʼ' => Some('\''),
        '“' | '”' | '„' => Some('"'),
        '。' | '｡' => Some('.'),
        '\u{2010}' | '\u{2011}' => Some('-'),
        '\u{200B}' => Some(' '),
        '\u{FEFF}' | '\u{AD}' | '\u{200E}' | '\u{200F}' | '\u{2060}' => None,
        _ if character.is_control() => Some(' '),
        _ => Some(character),
    }
}

/// Splits at white space and around punctuation. Case is kept, and so are runs of unspaced script.
pub fn tokenize(text: &str) -> Vec<String> {
    let text: String = text.chars().filter_map(plain).nfc().collect();
    let mut tokens = Vec::new();
    for chunk in text.split_whitespace() {
        let characters: Vec<char> = chunk.chars().collect();
        let mut token = String::new();
        for (index, &character) in characters.iter().enumerate() {
            let (starts, ends) = boundaries(&characters, index);
            if starts && !token.is_empty() {
                tokens.push(std::mem::take(&mut token));
            }
            token.push(character);
            if ends {
                tokens.push(std::mem::take(&mut token));
            }
        }
        tokens.extend((!token.is_empty()).then_some(token));
    }
    tokens
}

/// Whether a token starts and whether one ends with the character at `index`.
fn boundaries(chunk: &[char], index: usize) -> (bool, bool) {
    let character = chunk[index];
    if !is_mark(character) {
        return (false, false);
    }
    let is_letter =
        |c: &&char| (c.is_alphanumeric() || is_combining_mark(**c)) && !is_unspaced(**c);
    let before = chunk[..index].iter().rev().take(4).take_while(is_letter).count();
    let after = chunk[index + 1..].iter().take(4).take_while(is_letter).count();
    let is_inside = before > 0 && after > 0;
    match character {
        // An apostrophe goes with the clitic, the shorter side: what 's, l' eau.
        '\'' if is_inside => (after <= before, after > before),
        '\'' if (1..3).contains(&after) && index == 0 && after + 1 == chunk.len() => (true, false),
        '\'' if (1..3).contains(&before) && before + 1 == chunk.len() => (false, true),
        '-' | '.' if is_inside => (false, false),
        ',' | ':'
            if is_inside && chunk[index - 1].is_numeric() && chunk[index + 1].is_numeric() =>
        {
            (false, false)
        }
        _ => (true, true),
    }
}

/// A sentence with the marks around it set apart, as they belong to its style and not its grammar.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sentence {
    pub opening: String,
    pub tokens: Vec<String>,
    pub closing: String,
}

impl Sentence {
    pub fn new(text: &str) -> Self {
        let mut tokens = tokenize(text);
        let mut closing = String::new();
        while let Some(mark) = tokens.pop_if(|last| ".?!;…।؟։።".contains(last.as_str())) {
            closing = mark;
        }
        let opens = tokens.first().is_some_and(|first| first == "¿" || first == "¡");
        let opening = if opens { tokens.remove(0) } else { String::new() };
        Self { opening, tokens, closing }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_text_as_people_type_it() {
        for (text, tokens) in [
            ("What’s (in) St. Louis,\u{a0}Missouri?", "What 's ( in ) St . Louis , Missouri ?"),
            ("l'eau de Winston-Salem: 1,000.5", "l' eau de Winston-Salem : 1,000.5"),
            ("\u{feff}哪些河流，流经\u{3000}ＵＳ？", "哪些河流 , 流经 US ?"),
            ("Flu\u{308}sse „der“ U.S.", "Flüsse \" der \" U.S ."),
        ] {
            assert_eq!(tokenize(text).join(" "), tokens);
            assert_eq!(tokenize(tokens).join(" "), tokens, "tokenising twice changes nothing");
        }
    }

    #[test]
    fn the_marks_around_a_sentence_are_set_apart() {
        let Sentence { opening, tokens, closing } = Sentence::new("¿Qué es, eso?!");
        assert_eq!([opening, tokens.join(" "), closing], ["¿", "Qué es , eso", "?"]);
    }
}
