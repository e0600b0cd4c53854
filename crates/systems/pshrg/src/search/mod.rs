//! From a graph to a forest of worded derivations.

mod brackets;
mod expand;
mod sentences;

pub use self::brackets::Bracket;
pub use self::expand::Derivations;
pub use self::sentences::Candidate;
