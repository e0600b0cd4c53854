//! Describes values in postcard well enough to find where one ends, without building it.

/// No shape holds itself, so no file can make a walk deep.
pub enum Shape {
    /// So many bytes: a flag, a byte, a float, or an array of those.
    Fixed(usize),
    /// Any wider integer, or an enum without data.
    Number,
    /// A sequence, set or map. An item must take at least one byte.
    List(&'static Shape),
    /// A struct, tuple or array.
    Fields(&'static [Shape]),
    /// An enum or option, with the data of each variant.
    OneOf(&'static [Shape]),
}

pub const NOTHING: Shape = Shape::Fixed(0);
pub const BYTE: Shape = Shape::Fixed(1);
pub const FLAG: Shape = Shape::Fixed(1);
pub const FLOAT: Shape = Shape::Fixed(4);
/// A string or a character.
pub const TEXT: Shape = Shape::List(&BYTE);
pub const TEXTS: Shape = Shape::List(&TEXT);
pub const NUMBERS: Shape = Shape::List(&Shape::Number);
pub const FLOATS: Shape = Shape::List(&FLOAT);

/// Set on each byte of a number but its last.
const MORE: u8 = 0x80;

impl Shape {
    /// What follows the value that `bytes` start with. The work is linear in its length.
    pub fn skip<'a>(&self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        match self {
            Self::Fixed(size) => bytes.get(*size..),
            Self::Number => Some(number(bytes)?.1),
            Self::List(Self::Fixed(size)) => {
                let (count, items) = length(bytes)?;
                items.get(count.checked_mul(*size)?..)
            }
            Self::List(item) => {
                let (count, items) = length(bytes)?;
                (0..count).try_fold(items, |rest, _| item.skip_part(rest))
            }
            Self::Fields(fields) => {
                fields.iter().try_fold(bytes, |rest, field| field.skip_part(rest))
            }
            Self::OneOf(variants) => {
                let (variant, data) = number(bytes)?;
                variants.get(usize::try_from(variant).ok()?)?.skip(data)
            }
        }
    }

    /// Saves a call for the millions of plain values in a model.
    #[inline(always)]
    fn skip_part<'a>(&self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        match (self, bytes) {
            (Self::Number, [..MORE, rest @ ..] | [_, ..MORE, rest @ ..]) => Some(rest),
            (Self::Number, _) => Some(number(bytes)?.1),
            (Self::Fixed(size), _) => bytes.get(*size..),
            _ => self.skip(bytes),
        }
    }
}

#[inline(always)]
fn number(mut bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (mut value, mut shift) = (0, 0);
    while let [byte, rest @ ..] = bytes
        && shift < u64::BITS
    {
        value |= u64::from(byte & !MORE) << shift;
        if byte & MORE == 0 {
            return Some((value, rest));
        }
        (bytes, shift) = (rest, shift + 7);
    }
    None
}

/// The number of a list's items, and what follows it.
fn length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (count, items) = number(bytes)?;
    (count <= items.len() as u64).then_some((count as usize, items))
}
