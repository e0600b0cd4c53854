//! Sets of input edges.

use std::hash::{Hash, Hasher};

use bitvec::vec::BitVec;

const INLINE: usize = 128;

/// Two machine words for ordinary graphs, and a bit vector for the edges beyond.
#[derive(Clone, Debug, Default, Eq, PartialOrd, Ord)]
pub struct Coverage {
    inline: [u64; 2],
    /// Whole words, of which the last has a set bit, so that equal sets are equal values.
    beyond: Option<Box<BitVec>>,
}

impl Coverage {
    #[inline]
    pub fn insert(&mut self, edge: usize) {
        match edge.checked_sub(INLINE) {
            None => self.inline[edge / 64] |= 1 << (edge % 64),
            Some(index) => {
                let bits = self.beyond.get_or_insert_default();
                bits.resize(
                    bits.len().max((index + 1).next_multiple_of(usize::BITS as usize)),
                    false,
                );
                bits.set(index, true);
            }
        }
    }

    #[inline]
    pub fn contains(&self, edge: usize) -> bool {
        match edge.checked_sub(INLINE) {
            None => self.inline[edge / 64] >> (edge % 64) & 1 == 1,
            Some(index) => self.beyond.as_ref().is_some_and(|b| b.get(index).is_some_and(|b| *b)),
        }
    }

    pub fn len(&self) -> usize {
        let beyond: u32 = self.words_beyond().iter().map(|word| word.count_ones()).sum();
        (self.inline[0].count_ones() + self.inline[1].count_ones() + beyond) as usize
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let mut rest = u128::from(self.inline[0]) | u128::from(self.inline[1]) << 64;
        let inline = std::iter::from_fn(move || {
            let edge = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(edge)
        });
        inline.chain(self.edges_beyond())
    }

    #[inline]
    fn words_beyond(&self) -> &[usize] {
        self.beyond.as_ref().map_or(&[], |bits| bits.as_raw_slice())
    }

    fn edges_beyond(&self) -> impl Iterator<Item = usize> {
        self.beyond.iter().flat_map(|bits| bits.iter_ones()).map(|index| index + INLINE)
    }

    #[inline]
    pub fn is_disjoint(&self, other: &Self) -> bool {
        (self.inline[0] & other.inline[0]) | (self.inline[1] & other.inline[1]) == 0
            && self
                .words_beyond()
                .iter()
                .zip(other.words_beyond())
                .all(|(own, more)| own & more == 0)
    }

    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        (self.inline[0] & !other.inline[0]) | (self.inline[1] & !other.inline[1]) == 0
            && self.words_beyond().len() <= other.words_beyond().len()
            && self
                .words_beyond()
                .iter()
                .zip(other.words_beyond())
                .all(|(own, more)| own & !more == 0)
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        let inline = [self.inline[0] | other.inline[0], self.inline[1] | other.inline[1]];
        let mut parts = [self, other];
        parts.sort_by_key(|part| part.words_beyond().len());
        let mut beyond = parts[1].beyond.clone();
        let words = beyond.iter_mut().flat_map(|bits| bits.as_raw_mut_slice());
        words.zip(parts[0].words_beyond()).for_each(|(word, more)| *word |= more);
        Self { inline, beyond }
    }
}

// By words, as a bit vector would go bit by bit.
impl PartialEq for Coverage {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.inline == other.inline && self.words_beyond().iter().eq(other.words_beyond())
    }
}

impl Hash for Coverage {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.inline.hash(hasher);
        self.words_beyond().iter().for_each(|&word| hasher.write_usize(word));
    }
}

impl FromIterator<usize> for Coverage {
    fn from_iter<I: IntoIterator<Item = usize>>(edges: I) -> Self {
        let mut coverage = Self::default();
        edges.into_iter().for_each(|edge| coverage.insert(edge));
        coverage
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_a_set_on_both_sides_of_the_inline_words() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = || (0..random.usize(..5)).map(|_| random.usize(..14) * 16).collect();
        for _ in 0..2000 {
            let (a, b): (BTreeSet<usize>, BTreeSet<usize>) = (draw(), draw());
            let (x, y): (Coverage, Coverage) =
                (a.iter().copied().collect(), b.iter().copied().collect());
            assert_eq!((x.is_disjoint(&y), x.is_subset(&y)), (a.is_disjoint(&b), a.is_subset(&b)));
            assert_eq!(x.union(&y), a.union(&b).copied().collect());
            assert_eq!((x.len(), x.iter().collect()), (a.len(), a));
        }
    }
}
