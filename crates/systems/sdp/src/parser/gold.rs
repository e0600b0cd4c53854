//! What the two passes learn from.

use crate::words::Words;

/// A training sentence, with the head and the number of the label of each token.
pub struct Gold<'a> {
    pub words: &'a Words,
    pub arcs: Vec<(usize, usize)>,
}
