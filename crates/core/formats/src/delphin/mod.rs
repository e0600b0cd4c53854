//! The formats of DELPH-IN: profiles, derivations, MRS and DMRS.
//!
//! Each format's module has `parse` and `write`, for one item. Readers put predicates and property
//! values in lower case, and roles and property names in upper case.

mod anchor;
mod conversion;
mod dmrs;
pub(crate) mod dmrs_json;
pub(crate) mod dmrs_penman;
pub(crate) mod dmrx;
mod items;
mod markup;
mod mrs;
mod profile;
mod scanner;
pub(crate) mod simpledmrs;
pub mod simplemrs;
mod table;
#[cfg(test)]
mod tests;
pub mod udf;

pub use anchor::Anchor;
pub(crate) use dmrs::Unwritable;
pub use dmrs::{Dmrs, Link, Node, NotDmrs, Post, Properties};
pub(crate) use items::{Dialect, Items};
pub use markup::visible_characters;
pub use mrs::{Constraint, Mrs, Predication, Variable};
pub use profile::{Item, Profile};
pub use udf::{ChartEdge, Derivation, Terminal, Token};
