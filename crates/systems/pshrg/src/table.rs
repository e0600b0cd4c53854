//! A fixed hash table for keys that are hashes already. A look-up reads one cache line as a rule,
//! and loading needs no rehashing.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// Marks a free slot, so it cannot be a key.
const FREE: u32 = 0;

/// By linear probing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Table<V> {
    slots: Vec<(u32, V)>,
    /// How many slots a probe may start from.
    homes: u32,
}

impl<V: Copy + Default> Table<V> {
    /// The keys must be distinct.
    pub fn new(mut entries: Vec<(u32, V)>) -> Self {
        entries.sort_unstable_by_key(|entry| entry.0);
        let mut table = Self { slots: Vec::new(), homes: entries.len() as u32 / 2 * 3 };
        for entry in entries.into_iter().filter(|entry| entry.0 != FREE) {
            table.slots.resize(table.slots.len().max(table.home(entry.0)), Default::default());
            table.slots.push(entry);
        }
        table
    }

    #[inline]
    fn home(&self, key: u32) -> usize {
        ((u64::from(key) * u64::from(self.homes)) >> 32) as usize
    }

    /// Keys rise from slot to slot, so a greater one ends the probe as a free slot does.
    #[inline]
    pub fn get(&self, key: u32) -> Option<V> {
        let mut slots = self.slots.get(self.home(key)..)?.iter();
        let slot = slots.find(|slot| slot.0 >= key || slot.0 == FREE)?;
        (slot.0 == key && key != FREE).then_some(slot.1)
    }

    /// The values of those `keys` that have one. Touching all homes first lets their cache misses
    /// overlap.
    pub fn get_all(&self, keys: &[u32]) -> SmallVec<[V; 64]> {
        let homes = keys.iter().filter_map(|&key| self.slots.get(self.home(key)));
        std::hint::black_box(homes.fold(0, |all, slot| all ^ slot.0));
        keys.iter().filter_map(|&key| self.get(key)).collect()
    }

    pub fn values(&self) -> impl Iterator<Item = V> {
        self.slots.iter().filter(|slot| slot.0 != FREE).map(|slot| slot.1)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn agrees_with_a_map() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in 0..200 {
            let mut key = || random.u32(1..=64) * (u32::MAX / 64) - random.u32(..3);
            let map: BTreeMap<u32, usize> = (0..size).map(|value| (key(), value)).collect();
            let table = Table::new(map.clone().into_iter().collect());
            assert!((0..300).map(|_| key()).all(|key| table.get(key) == map.get(&key).copied()));
        }
    }
}
