//! Saves hash tables in the order of their keys. Their own order depends on the platform, and on
//! how they were filled.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Serialize, Serializer};

pub fn map<K: Ord + Serialize, V: Serialize, S: Serializer>(
    map: &FxHashMap<K, V>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut entries = Vec::from_iter(map);
    entries.sort_unstable_by_key(|&(key, _)| key);
    serializer.collect_map(entries)
}

pub fn set<K: Ord + Serialize, S: Serializer>(
    set: &FxHashSet<K>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut keys = Vec::from_iter(set);
    keys.sort_unstable();
    serializer.collect_seq(keys)
}
