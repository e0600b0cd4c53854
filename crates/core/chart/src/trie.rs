//! Rules that begin alike are matched together.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(crate) type State = u32;

pub(crate) const ROOT: State = 0;

pub(crate) struct Trie<K, V> {
    moves: FxHashMap<(State, K), State>,
    values: Vec<V>,
}

impl<K: Hash + Eq, V: Default> Trie<K, V> {
    pub fn new() -> Self {
        Self { moves: FxHashMap::default(), values: vec![V::default()] }
    }

    pub fn extend(&mut self, state: State, key: K) -> State {
        *self.moves.entry((state, key)).or_insert_with(|| {
            self.values.push(V::default());
            self.values.len() as State - 1
        })
    }

    pub fn next(&self, state: State, key: K) -> Option<State> {
        self.moves.get(&(state, key)).copied()
    }

    pub fn value(&self, state: State) -> &V {
        &self.values[state as usize]
    }

    pub fn value_mut(&mut self, state: State) -> &mut V {
        &mut self.values[state as usize]
    }
}
