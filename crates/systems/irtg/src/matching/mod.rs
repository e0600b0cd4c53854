//! Compiles one side of a list of rules into [`patterns`], and matches those with an input.

mod gapped;
pub mod matcher;
pub mod patterns;
pub mod query;

use self::matcher::Matcher;
use self::patterns::Patterns;

pub(crate) struct CompiledSide {
    pub patterns: Patterns,
    pub matcher: Matcher,
}
