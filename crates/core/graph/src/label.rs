//! Edge labels, and the form that they take for constants.

use smol_str::{SmolStr, format_smolstr};

/// A label as text. Short ones are stored inline, and all are cheap to clone.
pub type Label = SmolStr;

/// The label of a constant under a role: `:polarity -`, or `:name "ohio"` for a [`quote`]d value.
///
/// The role holds no white space. No concept starts with a colon and holds a space.
pub fn attribute(role: &str, value: &str) -> Label {
    format_smolstr!(":{role} {value}")
}

/// The role and value of a label made by [`attribute`].
pub fn split_attribute(label: &str) -> Option<(&str, &str)> {
    label.strip_prefix(':')?.split_once(' ')
}

/// Puts `text` in double quotes, with a backslash before each quote and backslash.
pub fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Undoes [`quote`]. A value without quotes comes back as it is.
pub fn unquote(value: &str) -> String {
    let Some(inner) = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return value.to_owned();
    };
    let mut characters = inner.chars();
    let mut text = String::with_capacity(inner.len());
    while let Some(character) = characters.next() {
        text.push(if character == '\\' { characters.next().unwrap_or('\\') } else { character });
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_survive_quotes_spaces_and_backslashes() {
        for text in ["", "new york", "a \"b\" \\", ":x y"] {
            let label = attribute("name", &quote(text));
            let (role, value) = split_attribute(&label).unwrap();
            assert_eq!((role, unquote(value).as_str()), ("name", text));
        }
    }
}
