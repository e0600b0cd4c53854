//! How labels are spelled as concepts, roles and constants.
//!
//! An odd concept goes in quotes; odd characters in a role become `%XX`.

use std::borrow::Cow;

use semtrans_graph::{Label, quote, unquote};
use smol_str::{SmolStr, format_smolstr};

use crate::percent::{self, breaks_line};

/// The role that `/` abbreviates, which gives a node its further concepts.
pub const INSTANCE: &str = "instance";
/// A top without a concept and with this role starts a graph in the style of gqn, in which `-of`
/// is part of a label.
pub const ROOT: &str = "root";

/// Roles that end in `-of` without being inverses.
const NOT_INVERSES: [&str; 3] = ["consist-of", "prep-on-behalf-of", "prep-out-of"];

pub fn is_delimiter(character: char) -> bool {
    character.is_whitespace() || matches!(character, '"' | '(' | ')' | '/' | ':' | '~')
}

fn is_symbol(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with(['#', '“', '„', '”'])
        && !text.contains(|character| is_delimiter(character) || breaks_line(character))
}

/// The length in bytes of the string that starts `text`, if it ends on its line.
pub fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    for (at, byte) in text.strip_prefix('"')?.bytes().enumerate() {
        match byte {
            b'\n' => break,
            b'"' if !escaped => return Some(at + 2),
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    None
}

/// Whether a constant's value can stand as it is.
pub fn is_atom(value: &str) -> bool {
    is_symbol(value) || (string_length(value) == Some(value.len()) && !value.contains(breaks_line))
}

pub fn spell_concept(label: &str) -> SmolStr {
    let text = percent::encode(label, |_, _| false);
    if is_symbol(&text) { text.into() } else { quote(&text).into() }
}

pub fn read_concept(text: &str) -> Label {
    if text.starts_with('"') {
        percent::decode(&unquote(text)).into()
    } else {
        percent::decode(text).into()
    }
}

/// The role of a constant, or of an edge where `-of` means nothing.
pub fn spell_literal_role(label: &str) -> Cow<'_, str> {
    percent::encode(label, |at, c| is_delimiter(c) || (at == 0 && label == INSTANCE))
}

pub fn spell_role(label: &str, inverted: bool) -> SmolStr {
    let text = spell_literal_role(label);
    let misleads = |stem: &str| NOT_INVERSES.iter().any(|role| role[..role.len() - 3] == *stem);
    match (uninverted(&text), inverted) {
        (None, false) => text.into(),
        (None, true) if misleads(&text) => {
            format_smolstr!("{}-of", percent::encode(label, |at, _| at == 0))
        }
        (None, true) => format_smolstr!("{text}-of"),
        (Some(stem), false) => format_smolstr!("{stem}%2Dof"),
        (Some(stem), true) => format_smolstr!("{stem}%2Dof-of"),
    }
}

/// The role of which `role` is the inverse, if it is one.
pub fn uninverted(role: &str) -> Option<&str> {
    role.strip_suffix("-of").filter(|_| !NOT_INVERSES.contains(&role))
}
