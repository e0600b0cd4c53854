//! The notations of Alto: grammars, terms and s-graphs.

mod graph;
mod images;
mod irtg;
mod scanner;
mod scfg;

pub use graph::{read_graph, spell_label, write_graph};
pub use irtg::read_irtg;
pub use scanner::{read_tree, spell, spell_word};
pub use scfg::scfg_to_irtg;

/// What the names of Alto's algebras start with.
pub const PACKAGE: &str = "de.up.ling.irtg.algebra.";
