//! Takes one input through the stages.

mod analysis;
mod generation;
mod translation;

#[cfg(feature = "internal")]
pub use self::analysis::MAX_CHARACTERS;
pub use self::analysis::parse;
pub use self::generation::generate;
pub use self::translation::translate;
