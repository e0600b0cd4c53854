//! Hashes that stand for labels and their combinations. Saved models hold them, so they never
//! depend on the platform.

pub type Atom = u64;

pub const fn atom(text: &str) -> Atom {
    let (bytes, mut hash, mut at) = (text.as_bytes(), 0xcbf2_9ce4_8422_2325u64, 0);
    while at < bytes.len() {
        hash = (hash ^ bytes[at] as u64).wrapping_mul(0x0100_0000_01b3);
        at += 1;
    }
    step(0, hash)
}

/// The atom of a sequence. A wrapping sum of atoms stands for a multiset.
#[inline]
pub fn mix<const N: usize>(atoms: [Atom; N]) -> Atom {
    atoms.into_iter().fold(N as u64, step)
}

#[inline]
const fn step(hash: u64, value: u64) -> u64 {
    let product = (hash.rotate_left(5) ^ value ^ 0x2545_f491_4f6c_dd1d) as u128 * MULTIPLIER;
    product as u64 ^ (product >> 64) as u64
}

const MULTIPLIER: u128 = 0x9e37_79b9_7f4a_7c15;

pub fn multiset(atoms: impl IntoIterator<Item = Atom>) -> Atom {
    atoms.into_iter().fold(0, Atom::wrapping_add)
}

/// Sizes in ever wider classes.
pub fn bucket(size: usize) -> Atom {
    [1, 2, 3, 5, 8, 13].partition_point(|&limit| limit < size) as Atom
}
