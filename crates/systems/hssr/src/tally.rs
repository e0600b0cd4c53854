//! Counts by key, in the order in which the keys came.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub type Tally<K> = IndexMap<K, u32, FxBuildHasher>;
