//! The noun phrase grammar of Ács, Holló-Szabó and Recski (2019), generated from a treebank.
//!
//! It has four sides: `string`, `tree`, `ud` and `fourlang`. Phrases are built from their head
//! outwards, one dependent at a time, so a node may have any number of children. States remember
//! the last dependent, and the trained weights of their rules decide word order.

mod corpus;
mod induce;
mod rules;
mod structure;
mod treebank;

pub use corpus::write_corpus;
pub use induce::write_grammar;
pub use treebank::{Treebank, read_treebank};

const SIDES: [(&str, &str); 4] = [
    ("string", "StringAlgebra"),
    ("tree", "BinarizingTreeAlgebra"),
    ("ud", "graph.GraphAlgebra"),
    ("fourlang", "graph.GraphAlgebra"),
];

/// One line for each side, each after `prefix`.
fn declarations(prefix: &str) -> String {
    let package = crate::alto::PACKAGE;
    SIDES.map(|(name, class)| format!("{prefix}interpretation {name}: {package}{class}\n")).concat()
}
