//! The grammar files of Bolinas.

mod export;
mod links;
mod rules;
mod sides;

pub use export::{ExportError, export};
pub(crate) use rules::read;

/// Ends the index of a nonterminal edge that is attached to no node at all, which Bolinas's own
/// notation cannot say.
const UNATTACHED: &str = "%none";
