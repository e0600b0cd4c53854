//! What the script of a character says about how text is written.

use unicode_script::{Script, UnicodeScript};

/// Whether `character` belongs to a script written without spaces between words.
pub fn is_unspaced(character: char) -> bool {
    use Script::*;
    if character.is_ascii() {
        return false;
    }
    match character.script() {
        Han | Hiragana | Katakana | Thai | Lao | Khmer | Myanmar | Tibetan => true,
        // Unicode does not give these two to one script, but they stand inside its words.
        Common | Inherited => {
            matches!(character, '・' | '฿')
                || is_shared_by_cjk(character) && !is_shared_by(character, Hangul)
        }
        _ => false,
    }
}

/// Whether Chinese and Japanese set `character` without spaces: their letters, their punctuation
/// and the full-width forms.
pub fn is_cjk(character: char) -> bool {
    !character.is_ascii() && (is_full_width(character) || is_shared_by_cjk(character))
}

/// Whether `character` is a letter of Chinese or Japanese.
pub(crate) fn is_han_or_kana(character: char) -> bool {
    is_shared_by_cjk(character) && is_unspaced(character)
}

pub(crate) fn is_thai_or_lao(character: char) -> bool {
    matches!(character.script(), Script::Thai | Script::Lao) || character == '฿'
}

pub(crate) fn is_greek(character: char) -> bool {
    !character.is_ascii() && character.script() == Script::Greek
}

/// The copy of printable ASCII that is as wide as an ideograph.
pub(crate) fn is_full_width(character: char) -> bool {
    ('！'..='～').contains(&character)
}

/// What Latin shares too, such as the middle dot, says nothing of the script around it.
fn is_shared_by_cjk(character: char) -> bool {
    let scripts = character.script_extension();
    [Script::Han, Script::Hiragana, Script::Katakana].iter().any(|&s| scripts.contains_script(s))
        && !scripts.contains_script(Script::Latin)
}

fn is_shared_by(character: char, script: Script) -> bool {
    character.script_extension().contains_script(script)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts_and_their_shared_marks_are_told_apart() {
        let with = |test: fn(char) -> bool| -> String {
            "a1 ßяω한ع😀·\u{323}河𠮷々〆ーかカｶ・ก่฿ລខမབ、。「〜？Ａ"
                .chars()
                .filter(|&c| test(c))
                .collect()
        };
        assert_eq!(with(is_unspaced), "河𠮷々〆ーかカｶ・ก่฿ລខမབ");
        assert_eq!(with(is_han_or_kana), "河𠮷々〆ーかカｶ・");
        assert_eq!(with(|c| is_cjk(c) && !is_unspaced(c)), "、。「〜？Ａ");
        assert_eq!([with(is_thai_or_lao), with(is_greek)], ["ก่฿ລ", "ω"]);
    }
}
