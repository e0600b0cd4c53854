//! A rule with an image on each side.

use std::ops::Range;

use semtrans_grammar::Children;
use semtrans_graph::{Label, Symbol};

use crate::algebra::Image;

pub(crate) struct Rule {
    /// What derivations call the rule.
    pub label: Label,
    pub lhs: Symbol,
    pub children: Children,
    /// What Bolinas derivations call the children, such as `NP$1`.
    pub links: Vec<Label>,
    /// One for each side.
    pub images: Vec<Image>,
    pub has_wildcard: bool,
    pub weight: Weight,
    /// Where the rule starts in the grammar's text, and where its weight stands or would stand.
    pub offset: usize,
    pub weight_span: Range<usize>,
}

/// Both forms are kept: products of the one are exact, and sums of the other do not underflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weight {
    pub plain: f64,
    pub log: f64,
}

impl Weight {
    pub fn new(plain: f64) -> Self {
        Self { plain, log: plain.ln() }
    }

    pub fn from_log(log: f64) -> Self {
        Self { plain: log.exp(), log }
    }
}
