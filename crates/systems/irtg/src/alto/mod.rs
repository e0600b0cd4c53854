//! Alto's files of grammars.

mod images;
mod irtg;
mod scfg;

pub use irtg::read_irtg;
pub use scfg::scfg_to_irtg;

/// What the names of Alto's algebras start with.
pub const PACKAGE: &str = "de.up.ling.irtg.algebra.";
