//! Where a predication stands in its sentence: what DELPH-IN calls a *lnk*.

use std::fmt;
use std::ops::Range;

use semtrans_graph::Label;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Anchor {
    #[default]
    None,
    /// `<0:6>`, in characters. `<-1:-1>` means that the place is unknown.
    Span(i32, i32),
    /// The inside of `<0#2>` (chart vertices), `<0 1>` (tokens) or `<@7>` (a chart edge).
    Other(Label),
}

impl Anchor {
    /// The characters that are covered, if known.
    pub fn span(&self) -> Option<Range<usize>> {
        match *self {
            Self::Span(from, to) if 0 <= from && from <= to => Some(from as usize..to as usize),
            _ => None,
        }
    }

    /// The anchor that `text` starts with, and its length in bytes.
    pub(super) fn read(text: &str) -> Option<(Self, usize)> {
        let rest = text.strip_prefix('<')?;
        let is_inside = |byte| matches!(byte, b'0'..=b'9' | b'-' | b':' | b'#' | b'@' | b' ');
        let length = rest.bytes().position(|byte| !is_inside(byte))?;
        let (inside, after) = rest.split_at(length);
        if !after.starts_with('>') || !inside.ends_with(|last: char| last.is_ascii_digit()) {
            return None;
        }
        let anchor = match inside.split_once(':') {
            Some((from, to)) => Self::Span(from.parse().ok()?, to.parse().ok()?),
            None => Self::Other(inside.into()),
        };
        Some((anchor, length + 2))
    }
}

impl fmt::Display for Anchor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => Ok(()),
            Self::Span(from, to) => write!(f, "<{from}:{to}>"),
            Self::Other(inside) => write!(f, "<{inside}>"),
        }
    }
}
