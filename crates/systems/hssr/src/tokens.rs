//! Tokens that remember their spacing, so that punctuation is put back as the treebank had it.

use semtrans_text::capitalised;

/// On a token's side, says that no space stands there.
pub const JOINER: char = '￭';

/// Whether the character is of a script that is written without spaces, punctuation included.
pub fn is_unspaced(character: char) -> bool {
    semtrans_text::is_unspaced(character) || semtrans_text::is_cjk(character)
}

pub fn bare(token: &str) -> &str {
    token.trim_matches(JOINER)
}

pub fn is_word(token: &str) -> bool {
    token.chars().any(char::is_alphanumeric)
}

/// The token as the language model sees it. Numbers of one length are alike to it, and so are the
/// two forms of the article, which are told apart afterwards.
pub fn for_lm(token: &str) -> &str {
    const NUMBER: &str = "00000";
    let is_number = token.starts_with(|c: char| c.is_ascii_digit())
        && token.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','));
    match token {
        "<s>" | "</s>" => "<unk>",
        "an" => "a",
        _ if is_number => &NUMBER[..token.len().min(NUMBER.len())],
        _ => token,
    }
}

/// The sentence, with a capital first letter.
pub fn detokenize<'t>(tokens: impl IntoIterator<Item = &'t str>) -> String {
    let mut text = String::new();
    let (mut wants_space, mut has_begun) = (false, false);
    for token in tokens {
        let word = bare(token);
        if wants_space
            && !token.starts_with(JOINER)
            && !(word.starts_with(is_unspaced) && text.ends_with(is_unspaced))
        {
            text.push(' ');
        }
        // Addresses and names like "iPod" stay as they are.
        if !has_begun && !word.contains(|c: char| c.is_uppercase() || "@/".contains(c)) {
            text.push_str(&capitalised(word));
        } else {
            text.push_str(word);
        }
        has_begun |= is_word(word);
        wants_space = !token.ends_with(JOINER);
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn joiners_and_scripts_decide_on_spaces() {
        let text = |tokens: &str| super::detokenize(tokens.split(' '));
        assert_eq!(text("“￭ we ca ￭n't un￭ do e ￭-￭ mail ￭. ￭”"), "“We can't undo e-mail.”");
        assert_eq!(text("iPod 很 好 。"), "iPod 很好。");
    }
}
