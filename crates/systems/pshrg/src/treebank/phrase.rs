//! A step of a normalised derivation.

use std::ops::Range;

use semtrans_chart::NodeSet;
use semtrans_graph::{Label, Tree};

/// The leaf of a shell that stands for the phrase inside.
pub const HOLE: &str = "";

/// The inflection of a word that no rule has respelt, and of a node without a word.
pub const BASE: &str = "base";
pub const SILENT: &str = "silent";

#[derive(Clone, Debug)]
pub struct Phrase {
    pub nodes: NodeSet,
    pub body: Body,
    /// The unary rules and the words without meaning that lie between the phrase and its mother.
    pub shell: Tree,
    /// The tokens without the shell's, and with them. Both are empty if the phrase is silent.
    pub core: Range<usize>,
    pub wrapped: Range<usize>,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// A word with the nodes of its lexical entry and rules. A node that a construction introduces
    /// is a silent word.
    Word { inflection: Label },
    /// A silent daughter comes first. The construction has no name if all it does is to bring in a
    /// node of the construction above it.
    Join { construction: Label, daughters: [usize; 2] },
}
