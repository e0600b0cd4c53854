//! What a query needs to know of the words before it.

use std::hash::{Hash, Hasher};

use crate::WordId;

/// The number of the context without words. A shorter context has a lower number.
pub(crate) const EMPTY: u32 = 0;

/// The longest run of recent words that can change a later score. Hypotheses in equal states may
/// be recombined.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub(crate) context: u32,
    /// Those that lie outside the context change no result, so states are compared without them.
    pub(crate) recent: Recent,
}

impl State {
    pub(crate) const EMPTY: Self = Self { context: EMPTY, recent: Recent(0) };

    #[inline]
    pub(crate) fn after(self, word: WordId, context: u32) -> Self {
        Self { context, recent: Recent(self.recent.0 << 16 | word.0 & 0xFFFF) }
    }
}

/// The low halves of the numbers of the last two words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recent(u32);

impl Recent {
    #[inline]
    pub fn one(self) -> u32 {
        self.0 & 0xFFFF
    }

    #[inline]
    pub fn two(self) -> u32 {
        self.0
    }
}

impl PartialEq for State {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.context == other.context
    }
}

impl Eq for State {}

impl Hash for State {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.context.hash(hasher);
    }
}
