//! A hash table whose layout is the same everywhere, so that it can be saved as it is.
//!
//! Slots come in groups of eight. Each has a tag of one byte, so one word tells which keys of a
//! group are worth comparing. A key that finds its group full goes to the next.

use crate::{Damage, SectionWriter, Sections};

const GROUP: usize = 8;
/// The most keys for each group, on average. With more, too many searches visit a second group.
const LOAD: usize = 4;
const LOW_BITS: u64 = 0x0101_0101_0101_0101;
/// A tag has its high bit set, and a free slot does not.
const HIGH_BITS: u64 = LOW_BITS << 7;

/// Numbers keys from 0 in order of first appearance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbering<const N: usize> {
    keys: Vec<[u32; N]>,
    /// By group. Some group has a free slot.
    tags: Vec<u64>,
    /// By slot.
    numbers: Vec<u32>,
}

impl<const N: usize> Default for Numbering<N> {
    fn default() -> Self {
        Self::with_room(Vec::new(), 16)
    }
}

/// Part of the saved format.
#[inline]
fn hash<const N: usize>(key: [u32; N]) -> u64 {
    key.chunks(2).fold(0x243F_6A88_85A3_08D3, |hash, halves| {
        let word = halves.iter().rfold(0, |word, &half| word << 32 | u64::from(half));
        let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    })
}

#[inline]
fn tag(hash: u64) -> u64 {
    hash & 0x7F | 0x80
}

/// The first slot of a group whose high bit is set in `marks`.
#[inline]
fn first(marks: u64) -> usize {
    marks.trailing_zeros() as usize / 8
}

impl<const N: usize> Numbering<N> {
    fn with_room(keys: Vec<[u32; N]>, room: usize) -> Self {
        let groups = room / LOAD + 1;
        let mut table = Self { keys, tags: vec![0; groups], numbers: vec![0; groups * GROUP] };
        (0..table.keys.len()).for_each(|number| table.place(number));
        table
    }

    /// By number.
    #[inline]
    pub fn keys(&self) -> &[[u32; N]] {
        &self.keys
    }

    #[inline]
    pub fn get(&self, key: [u32; N]) -> Option<u32> {
        let hash = hash(key);
        let mut group = self.home(hash);
        loop {
            let tags = self.tags[group];
            let differences = tags ^ (LOW_BITS * tag(hash));
            let mut alike = differences.wrapping_sub(LOW_BITS) & !differences & HIGH_BITS;
            while alike != 0 {
                let number = self.numbers[group * GROUP + first(alike)];
                if self.keys.get(number as usize) == Some(&key) {
                    return Some(number);
                }
                alike &= alike - 1;
            }
            if !tags & HIGH_BITS != 0 {
                return None;
            }
            group = self.after(group);
        }
    }

    /// The key's number, which is the next one if the key is new.
    #[inline]
    pub fn intern(&mut self, key: [u32; N]) -> u32 {
        self.get(key).unwrap_or_else(|| {
            let number = self.keys.len();
            if number >= LOAD * self.tags.len() {
                *self = Self::with_room(std::mem::take(&mut self.keys), 2 * number);
            }
            self.keys.push(key);
            self.place(number);
            number as u32
        })
    }

    #[inline]
    fn place(&mut self, number: usize) {
        let hash = hash(self.keys[number]);
        let mut group = self.home(hash);
        while !self.tags[group] & HIGH_BITS == 0 {
            group = self.after(group);
        }
        let slot = first(!self.tags[group] & HIGH_BITS);
        self.tags[group] |= tag(hash) << (8 * slot);
        self.numbers[group * GROUP + slot] = number as u32;
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.tags.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, group: usize) -> usize {
        if group + 1 == self.tags.len() { 0 } else { group + 1 }
    }

    pub fn save(&self, name: &str, writer: &mut SectionWriter) {
        // Without the room that growing left.
        let Self { keys, tags, numbers } = Self::with_room(self.keys.clone(), self.keys.len());
        for part in 0..N {
            let column: Vec<u32> = keys.iter().map(|key| key[part]).collect();
            writer.array(&format!("{name}.key{part}"), &column);
        }
        writer.array(&format!("{name}.tags"), &tags);
        writer.array(name, &numbers);
    }

    /// A forged table may miss a key, but never gives the number of another.
    pub fn load(name: &str, sections: &Sections) -> Result<Self, Damage> {
        let mut keys = Vec::new();
        for part in 0..N {
            let column: Vec<u32> = sections.array(&format!("{name}.key{part}"))?;
            Damage::unless(part == 0 || column.len() == keys.len(), name)?;
            keys.resize(column.len(), [0; N]);
            keys.iter_mut().zip(column).for_each(|(key, value)| key[part] = value);
        }
        let tags: Vec<u64> = sections.array(&format!("{name}.tags"))?;
        let numbers = sections.array(name)?;
        let taken: usize = tags.iter().map(|tags| (tags & HIGH_BITS).count_ones() as usize).sum();
        let has_room = tags.len() == keys.len() / LOAD + 1 && taken == keys.len();
        Damage::unless(has_room && numbers.len() == tags.len() * GROUP, name)?;
        Ok(Self { keys, tags, numbers })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn agrees_with_a_hash_map_before_and_after_saving() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut key = || [random.u32(..40), random.u32(..40) << 20, random.u32(..3)];
        let (mut built, mut expected) = (Numbering::default(), HashMap::new());
        for key in (0..3000).map(|_| key()) {
            let next = expected.len() as u32;
            assert_eq!(built.intern(key), *expected.entry(key).or_insert(next));
        }
        let mut writer = SectionWriter::default();
        built.save("table", &mut writer);
        let loaded = Numbering::load("table", &Sections::new(writer.finish()).unwrap()).unwrap();
        for key in (0..10_000).map(|_| key()) {
            assert_eq!([built.get(key), loaded.get(key)], [expected.get(&key).copied(); 2]);
        }
    }

    #[test]
    fn the_hash_stays_as_saved_tables_have_it() {
        assert_eq!(
            [hash([1, 2]), hash([1, 2, 3, 4])],
            [0x4E59_04C7_362B_BF44, 0xB15B_F348_7C2A_5AE1]
        );
    }

    #[test]
    fn a_table_without_a_free_slot_is_refused() {
        let mut writer = SectionWriter::default();
        writer.array("full.key0", &[5u32]);
        writer.array("full.tags", &[u64::MAX]);
        writer.array("full", &[0u32; GROUP]);
        assert!(Numbering::<1>::load("full", &Sections::new(writer.finish()).unwrap()).is_err());
    }
}
