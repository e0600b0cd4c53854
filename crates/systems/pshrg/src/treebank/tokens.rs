//! The tokens of a derivation, spelt as the sentence spells them.

use std::ops::Range;

use semtrans_formats::delphin::Derivation;
use semtrans_graph::Label;

#[derive(Clone, Debug)]
pub struct Token {
    /// A multiword entry has spaces, and a token of nothing but markup is empty.
    pub text: Label,
    /// The characters of the sentence that it stands for.
    pub span: Range<usize>,
    /// Whether it follows the token before it without a space.
    pub is_attached: bool,
    pub is_punctuation: bool,
}

impl Token {
    pub fn is_word(&self) -> bool {
        self.text.chars().any(char::is_alphanumeric)
    }
}

/// `None` if a token does not say where it stands.
pub fn tokens(derivation: &Derivation, sentence: &str) -> Option<Vec<Token>> {
    let characters: Vec<char> = sentence.chars().collect();
    let mut tokens: Vec<Token> = Vec::new();
    let mut pending = vec![derivation];
    while let Some(node) = pending.pop() {
        pending.extend(node.daughters.iter().rev());
        let Some(terminal) = &node.terminal else { continue };
        let span = terminal.span()?;
        let is_attached = tokens.last().is_some_and(|last| {
            let between = characters.get(last.span.end..span.start).unwrap_or(&[]);
            !between.iter().any(|character| character.is_whitespace())
        });
        let text = spelling(&terminal.form, characters.get(span.clone()).unwrap_or(&[]));
        let is_punctuation = text.is_empty() || node.entity.ends_with("_pct");
        tokens.push(Token { text, span, is_attached, is_punctuation });
    }
    for at in 1..tokens.len().saturating_sub(1) {
        let [before, token, after] = &mut tokens[at - 1..=at + 1] else { continue };
        let is_inside =
            token.is_attached && after.is_attached && before.is_word() && after.is_word();
        if is_inside && !token.is_word() && token.text.starts_with(|mark| !is_quote(mark)) {
            token.text = infix(&token.text);
        }
    }
    Some(tokens)
}

/// The grammar lowers the case of a form and normalises its marks, so the text as written is
/// better, if it is the same word. A lone quote keeps its form, which tells opening from closing.
fn spelling(form: &str, written: &[char]) -> Label {
    let form = &without_markup(&form.chars().collect::<Vec<_>>());
    if form.chars().all(is_quote) {
        return form.into();
    }
    let written = without_markup(written);
    let letters = |text: &str| -> String {
        text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    };
    let text = if !written.trim().is_empty() && letters(&written) == letters(form) {
        &written
    } else {
        form
    };
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace('’', "'").into()
}

fn is_quote(character: char) -> bool {
    matches!(character, '“' | '”' | '‘' | '’')
}

/// WeScience marks links and emphasis like `⌊>this>⌋`.
fn without_markup(text: &[char]) -> String {
    let is_markup = |at: usize| {
        matches!(text[at], '⌊' | '⌋')
            || text.get(at.wrapping_sub(1)) == Some(&'⌊')
            || text.get(at + 1) == Some(&'⌋')
    };
    (0..text.len()).filter(|&at| !is_markup(at)).map(|at| text[at]).collect()
}

/// The token for a mark inside a word, as the hyphen in "well-known" is.
fn infix(mark: &str) -> Label {
    format!("@{mark}@").into()
}

pub fn as_infix(token: &str) -> Option<&str> {
    token.strip_prefix('@')?.strip_suffix('@').filter(|mark| !mark.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_form_is_spelt_as_written_only_if_it_is_the_same_word() {
        let spell = |form, written: &str| spelling(form, &written.chars().collect::<Vec<_>>());
        assert_eq!(spell("new york", "New>⌋ ⌊/York"), "New York");
        assert_eq!(spell("don’t", "Don't"), "Don't");
        assert_eq!(spell("–", "--"), "--");
        assert_eq!(spell("⌊/game/⌋", "game"), "game");
        assert_eq!(spell("⌊/", "⌊/"), "");
        assert_eq!(spell("“", "\""), "“");
        assert_eq!(spell("can", "cannot"), "can");
    }
}
