//! The kinds of values that a side can have, and the images that build them.

pub mod hyper;
pub mod linear;
pub mod sourced;
pub mod sourced_text;

use std::fmt;

use semtrans_forest::Derivation;
use semtrans_graph::{Graph, Label};
use semtrans_text::SyntaxError;

use crate::wildcard::is_wildcard;

/// Rules that copy a child can double a value at each step.
const MAX_VALUE_SIZE: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algebra {
    String,
    WideString,
    TagString,
    Tree {
        arities: bool,
        binarising: bool,
    },
    TagTree,
    SGraph,
    /// The graphs of Bolinas.
    Hypergraph,
}

/// The unit that values are made of. A tree is the sequence of its leaves and brackets.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Token {
    /// A word, a leaf, or the label of an s-graph's node.
    Word(Label),
    Open(Label),
    Close,
    /// The hole of a tree, or the place between the two strings of a pair.
    Gap,
    Edge(Label),
    /// Stands for a child's graph while a rule is compiled.
    Child(u8),
}

impl Token {
    pub fn is_wildcard(&self) -> bool {
        matches!(self, Self::Word(word) if is_wildcard(word))
    }

    fn filled(&self, word: Option<&Label>) -> Self {
        word.filter(|_| self.is_wildcard()).map_or_else(|| self.clone(), |w| Self::Word(w.clone()))
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(text) | Self::Open(text) => f.write_str(text),
            Self::Edge(label) => write!(f, ":{label}"),
            Self::Close => f.write_str(")"),
            Self::Gap => f.write_str("…"),
            Self::Child(child) => write!(f, "?{}", child + 1),
        }
    }
}

/// What a rule does on one side.
#[derive(Clone, Debug, PartialEq)]
pub enum Image {
    Linear(linear::Term),
    Sourced(sourced::Term),
    Hyper(hyper::Replacement),
}

impl Image {
    pub fn has_wildcard(&self) -> bool {
        let is_wildcard =
            |leaf: &linear::Term| matches!(leaf, linear::Term::Token(token) if token.is_wildcard());
        match self {
            Self::Linear(term) => term.leaves().into_iter().any(is_wildcard),
            Self::Sourced(term) => term.has_wildcard(),
            Self::Hyper(_) => false,
        }
    }
}

/// A value to be parsed.
pub enum Input {
    Sequence(Vec<Token>),
    /// A Bolinas graph comes with the label of each node.
    Graph(Graph<Token>, Vec<Label>),
}

impl Input {
    /// The words, brackets or edges, in order.
    pub fn tokens(&self) -> Vec<&Token> {
        match self {
            Self::Sequence(tokens) => tokens.iter().collect(),
            Self::Graph(graph, _) => graph.edges().iter().map(|edge| &edge.label).collect(),
        }
    }
}

/// Gives the images of the rule behind a derivation's tag, and the word that its wildcards matched.
pub type Steps<'a> = &'a dyn Fn(u32) -> (&'a [Image], Option<&'a Label>);

impl Algebra {
    pub fn is_tree(self) -> bool {
        matches!(self, Self::Tree { .. } | Self::TagTree)
    }

    pub fn is_graph(self) -> bool {
        matches!(self, Self::SGraph | Self::Hypergraph)
    }

    pub fn read(self, text: &str, ignore_node_labels: bool) -> Result<Input, SyntaxError> {
        Ok(match self {
            Self::SGraph => {
                let read = sourced_text::read_graph(text).map_err(|fault| fault.located(text))?;
                Input::Graph(read.graph, Vec::new())
            }
            Self::Hypergraph => hyper::read(text, ignore_node_labels)?,
            Self::Tree { .. } | Self::TagTree => Input::Sequence(linear::read_tree(text)?),
            _ => Input::Sequence(text.split_whitespace().map(|w| Token::Word(w.into())).collect()),
        })
    }

    /// The text of a derivation's value on a side with this algebra; `None` if it is undefined.
    pub fn evaluate(
        self,
        derivation: &Derivation,
        side: usize,
        steps: Steps,
        with_sources: bool,
    ) -> Option<String> {
        match self {
            Self::SGraph => {
                let apply = |image: &Image, word: Option<&Label>, children: &[_]| match image {
                    Image::Sourced(term) => term.evaluate(children, word),
                    _ => None,
                };
                fold(derivation, side, steps, &apply)
                    .map(|graph| sourced_text::write_graph(&graph, with_sources))
            }
            Self::Hypergraph => hyper::evaluate(derivation, side, steps),
            _ => {
                let apply = |image: &Image, word: Option<&Label>, children: &[_]| match image {
                    Image::Linear(term) => term.evaluate(children, word),
                    _ => None,
                };
                let tokens = fold(derivation, side, steps, &apply)?;
                Some(if self.is_tree() {
                    linear::write_tree(&tokens)
                } else {
                    linear::join(&tokens)
                })
            }
        }
    }
}

/// A child without a value does no harm to a rule that leaves it out.
fn fold<V>(
    derivation: &Derivation,
    side: usize,
    steps: Steps,
    apply: &impl Fn(&Image, Option<&Label>, &[Option<V>]) -> Option<V>,
) -> Option<V> {
    let children: Vec<_> =
        derivation.children.iter().map(|c| fold(c, side, steps, apply)).collect();
    let (images, word) = steps(derivation.edge);
    apply(&images[side], word, &children)
}
