//! `%XX` escapes, as in URLs, for characters that a notation cannot hold in a label.
//!
//! A label never comes out starting with `%` and a word, so those names are free for markers.

use std::borrow::Cow;
use std::fmt::Write;

/// Escapes each character that `is_reserved` picks by its offset and value, and any line break.
pub fn encode(label: &str, is_reserved: impl Fn(usize, char) -> bool) -> Cow<'_, str> {
    let needs_escape = |at: usize, character: char| match character {
        '%' => (at == 0 && label.len() > 1) || escaped_byte(&label.as_bytes()[at..]).is_some(),
        _ => breaks_line(character) || is_reserved(at, character),
    };
    if !label.char_indices().any(|(at, character)| needs_escape(at, character)) {
        return label.into();
    }
    let mut text = String::new();
    for (at, character) in label.char_indices() {
        if needs_escape(at, character) {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(text, "%{byte:02X}");
            }
        } else {
            text.push(character);
        }
    }
    text.into()
}

/// Undoes [`encode`]. Text whose escapes spell no characters is left as it is.
pub fn decode(text: &str) -> Cow<'_, str> {
    if !text.contains('%') {
        return text.into();
    }
    let (mut rest, mut bytes) = (text.as_bytes(), Vec::new());
    while let Some(&first) = rest.first() {
        let (byte, length) = escaped_byte(rest).map_or((first, 1), |byte| (byte, 3));
        bytes.push(byte);
        rest = &rest[length..];
    }
    String::from_utf8(bytes).map_or(text.into(), Cow::Owned)
}

/// Whether some reader of text would end a line here.
pub(crate) fn breaks_line(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}')
}

fn escaped_byte(text: &[u8]) -> Option<u8> {
    let &[b'%', high, low, ..] = text else { return None };
    let digit = |byte: u8| char::from(byte).to_digit(16).filter(|_| !byte.is_ascii_lowercase());
    Some((digit(high)? * 16 + digit(low)?) as u8)
}
