//! Minimal Recursion Semantics (Copestake et al. 2005).

use semtrans_graph::Label;
use smallvec::SmallVec;

use super::{Anchor, Properties};

/// Wherever a variable is used, it is an index into `variables`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mrs {
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub predications: Vec<Predication>,
    pub handle_constraints: Vec<Constraint>,
    pub individual_constraints: Vec<Constraint>,
    /// In order of first mention.
    pub variables: Vec<Variable>,
    pub anchor: Anchor,
    pub surface: Option<Label>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// A sort and a number: `x3`.
    pub name: Label,
    pub properties: Properties,
}

impl Variable {
    pub fn sort(&self) -> &str {
        self.name.trim_end_matches(|c: char| c.is_ascii_digit())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Predication {
    pub predicate: Label,
    pub label: usize,
    /// Each role with its variable, `ARG0` included.
    pub arguments: SmallVec<[(Label, usize); 4]>,
    /// The constant argument: a name or a number.
    pub carg: Option<Label>,
    pub anchor: Anchor,
    pub surface: Option<Label>,
}

impl Predication {
    pub fn argument(&self, role: &str) -> Option<usize> {
        self.arguments.iter().find(|(name, _)| name == role).map(|&(_, variable)| variable)
    }

    pub fn is_quantifier(&self) -> bool {
        self.argument("RSTR").is_some()
    }
}

/// `h0 qeq h1`, or `e2 focus x4`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub left: usize,
    pub relation: Label,
    pub right: usize,
}
