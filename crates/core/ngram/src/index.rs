//! Finding an n-gram in a growing list, at a cost of a few bytes each.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::WordId;
use crate::ngrams::hash;

/// The place of an n-gram's prefix, and its last word.
type Key = (u32, WordId);

#[derive(Clone, Default)]
pub(crate) struct Index(HashTable<u32>);

impl Index {
    /// The place of `key` in `list`. If it is not there, the caller must append it.
    pub fn find_or_reserve<T>(
        &mut self,
        key: Key,
        list: &[T],
        key_of: impl Fn(&T) -> Key,
    ) -> Option<u32> {
        let key_at = |&place: &u32| key_of(&list[place as usize]);
        let hash_at = |place: &u32| hash(key_at(place));
        if self.0.len() == self.0.capacity() {
            // The table's own way of growing would read the list at random, which is slower.
            self.0 = HashTable::with_capacity(list.len() + 1);
            for place in 0..list.len() as u32 {
                self.0.insert_unique(hash_at(&place), place, hash_at);
            }
        }
        match self.0.entry(hash(key), |place| key_at(place) == key, hash_at) {
            Entry::Occupied(found) => Some(*found.get()),
            Entry::Vacant(free) => {
                free.insert(list.len() as u32);
                None
            }
        }
    }
}
