//! Interns sequences of small numbers. Rule tables hold millions, so they are packed as bytes.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub type Sequence = SmallVec<[u32; 16]>;
type Packed = SmallVec<[u8; 64]>;

/// Numbers sequences from 0 in order of first appearance.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Sequences {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    #[serde(skip)]
    index: HashTable<u32>,
}

#[derive(Deserialize)]
struct Stored {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl TryFrom<Stored> for Sequences {
    type Error = &'static str;

    fn try_from(Stored { bytes, ends }: Stored) -> Result<Self, Self::Error> {
        if !ends.is_sorted() || ends.last().copied().unwrap_or(0) != bytes.len() {
            return Err("a list of sequences is damaged");
        }
        let mut index = HashTable::with_capacity(ends.len());
        let hash_of = |&id: &u32| hash(slice(&bytes, &ends, id));
        for id in 0..ends.len() as u32 {
            index.insert_unique(hash_of(&id), id, hash_of);
        }
        Ok(Self { bytes, ends, index })
    }
}

impl Sequences {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn find(&self, sequence: &[u32]) -> Option<u32> {
        self.find_packed(&pack(sequence))
    }

    fn find_packed(&self, packed: &[u8]) -> Option<u32> {
        self.index.find(hash(packed), |&id| self.packed(id) == packed).copied()
    }

    pub fn intern(&mut self, sequence: &[u32]) -> u32 {
        let packed = pack(sequence);
        self.find_packed(&packed).unwrap_or_else(|| {
            let Self { bytes, ends, index } = self;
            bytes.extend_from_slice(&packed);
            ends.push(bytes.len());
            let id = ends.len() as u32 - 1;
            index.insert_unique(hash(&packed), id, |&id| hash(slice(bytes, ends, id)));
            id
        })
    }

    fn packed(&self, id: u32) -> &[u8] {
        slice(&self.bytes, &self.ends, id)
    }

    pub fn get(&self, id: u32) -> Sequence {
        let mut bytes = self.packed(id);
        std::iter::from_fn(|| unpack_first(&mut bytes)).collect()
    }

    /// The sequences of `ids` after `change`, in an order that depends on their content alone,
    /// and the new number of each. `change` must keep them distinct.
    pub fn sorted(
        &self,
        ids: impl Iterator<Item = u32>,
        change: impl Fn(&mut Sequence),
    ) -> (Self, Vec<u32>) {
        let (mut bytes, mut places) = (Vec::new(), Vec::new());
        for id in ids {
            checkpoint();
            let mut sequence = self.get(id);
            change(&mut sequence);
            let packed = pack(&sequence);
            places.push((bytes.len(), packed.len() as u32, id));
            bytes.extend_from_slice(&packed);
        }
        let content = |&(start, length, _): &(usize, u32, u32)| &bytes[start..][..length as usize];
        rayon::slice::ParallelSliceMut::par_sort_unstable_by(&mut places[..], |a, b| {
            content(a).cmp(content(b))
        });
        let mut stored = Stored {
            bytes: Vec::with_capacity(bytes.len()),
            ends: Vec::with_capacity(places.len()),
        };
        let mut numbers = vec![0; self.len()];
        for (number, place) in (0..).zip(&places) {
            stored.bytes.extend_from_slice(content(place));
            stored.ends.push(stored.bytes.len());
            numbers[place.2 as usize] = number;
        }
        (stored.try_into().expect("the ends were made in order"), numbers)
    }
}

/// Set on each byte of a number but its last.
const MORE: u8 = 0x80;

fn pack(sequence: &[u32]) -> Packed {
    let mut packed = Packed::new();
    pack_into(sequence, |byte| packed.push(byte));
    packed
}

#[inline]
pub fn pack_into(sequence: &[u32], mut push: impl FnMut(u8)) {
    for mut number in sequence.iter().copied() {
        while number >= u32::from(MORE) {
            push(number as u8 | MORE);
            number >>= 7;
        }
        push(number as u8);
    }
}

/// Takes a number off the front of `bytes`.
#[inline]
pub fn unpack_first(bytes: &mut &[u8]) -> Option<u32> {
    let mut number = 0;
    for shift in [0, 7, 14, 21, 28] {
        let &byte = bytes.split_off_first()?;
        number |= u32::from(byte & !MORE) << shift;
        if byte & MORE == 0 {
            return Some(number);
        }
    }
    None
}

fn slice<'b>(bytes: &'b [u8], ends: &[usize], id: u32) -> &'b [u8] {
    let id = id as usize;
    &bytes[id.checked_sub(1).map_or(0, |previous| ends[previous])..ends[id]]
}

fn hash(packed: &[u8]) -> u64 {
    FxBuildHasher.hash_one(packed)
}
