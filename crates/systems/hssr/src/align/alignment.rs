//! Tokens, each with the part of a tree that gives it.

use semtrans_graph::Label;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// It is given by the rule that joins the words on its two sides.
    None,
    /// It is this node's word, or part of it.
    Form(usize),
    /// It is another word of this node.
    Node(usize),
    /// It is given by the rule that joins this node to its parent.
    Link(usize),
}

pub struct Alignment {
    pub tokens: Vec<Label>,
    pub owners: Vec<Owner>,
    /// The verbs that are passive although the graph does not show it. They are not learned from.
    pub hidden_passives: Vec<usize>,
}
