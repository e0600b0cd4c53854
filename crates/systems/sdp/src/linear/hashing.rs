//! Features as hashes of their parts.

const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// Stands for a string in features.
pub fn atom(text: &str) -> u64 {
    text.bytes().fold(1, |hash, byte| join([hash, byte.into()]))
}

#[inline(always)]
pub fn join<const N: usize>(parts: [u64; N]) -> u64 {
    parts
        .into_iter()
        .fold(MULTIPLIER, |hash, part| (hash.rotate_left(26) ^ part).wrapping_mul(MULTIPLIER))
}

/// A distance or count, exact when it is small.
pub fn bucket(number: usize) -> u64 {
    match number {
        0..=5 => number as u64,
        6..=7 => 6,
        8..=10 => 7,
        11..=15 => 8,
        16..=25 => 9,
        _ => 10,
    }
}

/// Appends to `out` one feature for each list in brackets, joined with its place and `context`.
macro_rules! templates {
    ($out:expr, $context:expr; $([$($part:expr),*])+) => {{
        let mut place: u64 = $context;
        $out.extend([$({
            place = place.wrapping_add(0x632B_E59B_D9B4_E019);
            $crate::linear::join([place, $($part),*])
        }),+]);
    }};
}
pub(crate) use templates;
