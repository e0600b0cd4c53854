//! The hash table of a model's transitions from contexts that have words.
//!
//! A context's number is the result of the query before. If it chose the slot, a run of queries
//! would wait for memory once or twice each, in turn. So in a table that outgrows the cache,
//! contexts of one or two words are hashed by those words, and their slots are fetched early.

use prefetch_index::prefetch_index;

use crate::ngrams::hash;
use crate::state::EMPTY;
use crate::{State, WordId};

/// So many transitions take 2 MB.
const CACHED: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Transition {
    pub from: u32,
    pub word: WordId,
    pub log_probability: f32,
    pub to: u32,
}

/// The number of slots, and where the short contexts end.
type Shape = (usize, [u32; 2]);

const FREE: Transition =
    Transition { from: EMPTY, word: WordId::UNKNOWN, log_probability: 0.0, to: EMPTY };

#[derive(Clone, Debug)]
pub(crate) struct Transitions {
    /// By linear probing. At least half are free, which `from == EMPTY` marks.
    slots: Vec<Transition>,
    /// Where the contexts of one word and of two words end. Both are 0 in a small table.
    ends: [u32; 2],
}

impl Transitions {
    pub fn with_room(room: usize) -> Self {
        Self { slots: vec![FREE; 2 * room + 1], ends: [0; 2] }
    }

    /// The table that gave these as [`Self::iter`], [`Self::taken_slots`] and [`Self::shape`].
    pub fn laid_out(
        mut listed: impl ExactSizeIterator<Item = Transition>,
        taken: &[u64],
        (slots, ends): Shape,
    ) -> Option<Self> {
        if slots <= 2 * listed.len() || slots.div_ceil(64) != taken.len() {
            return None;
        }
        let mut table = Self { slots: vec![FREE; slots], ends };
        for (block, mut bits) in taken.iter().copied().enumerate() {
            while bits != 0 {
                *table.slots.get_mut(64 * block + bits.trailing_zeros() as usize)? =
                    listed.next()?;
                bits &= bits - 1;
            }
        }
        listed.next().is_none().then_some(table)
    }

    /// A bit for each slot.
    pub fn taken_slots(&self) -> Vec<u64> {
        let bits = |block: &[Transition]| {
            block.iter().rfold(0, |bits, slot| bits << 1 | u64::from(slot.from != EMPTY))
        };
        self.slots.chunks(64).map(bits).collect()
    }

    pub fn shape(&self) -> Shape {
        (self.slots.len(), self.ends)
    }

    /// Notes that the contexts of `length` words end at `end`, before any has a transition.
    pub fn end_contexts(&mut self, length: usize, end: u32) {
        if self.slots.len() > 2 * CACHED {
            self.ends.iter_mut().skip(length - 1).for_each(|known| *known = end);
        }
    }

    pub fn insert(&mut self, from: State, word: WordId, log_probability: f32, to: u32) {
        let at = self.slot(self.key(from), from, word);
        self.slots[at] = Transition { from: from.context, word, log_probability, to };
    }

    #[inline(always)]
    pub fn is_large(&self) -> bool {
        self.ends[0] > 0
    }

    #[inline(always)]
    pub fn prefetch(&self, from: State, word: WordId) {
        prefetch_index(&self.slots, self.home(from.recent.one(), word));
        prefetch_index(&self.slots, self.home(from.recent.two(), word));
    }

    #[inline(always)]
    pub fn get(&self, from: State, word: WordId) -> Option<&Transition> {
        self.find(self.key(from), from, word)
    }

    /// The same, for a table that is not large.
    #[inline(always)]
    pub fn get_by_number(&self, from: State, word: WordId) -> Option<&Transition> {
        self.find(from.context, from, word)
    }

    #[inline(always)]
    fn find(&self, key: u32, from: State, word: WordId) -> Option<&Transition> {
        Some(&self.slots[self.slot(key, from, word)]).filter(|found| found.from == from.context)
    }

    #[inline(always)]
    fn key(&self, state: State) -> u32 {
        match state.context {
            context if context >= self.ends[1] => context,
            context if context >= self.ends[0] => state.recent.two(),
            _ => state.recent.one(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Transition> {
        self.slots.iter().filter(|slot| slot.from != EMPTY)
    }

    #[inline(always)]
    fn home(&self, key: u32, word: WordId) -> usize {
        ((u128::from(hash((key, word))) * self.slots.len() as u128) >> 64) as usize
    }

    /// Where the transition is, or the free slot where it would go.
    #[inline(always)]
    fn slot(&self, key: u32, from: State, word: WordId) -> usize {
        let mut at = self.home(key, word);
        loop {
            let slot = &self.slots[at];
            if (slot.from, slot.word) == (from.context, word) || slot.from == EMPTY {
                return at;
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }
}
