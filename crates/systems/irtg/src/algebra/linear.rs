//! Strings and trees, as sequences of tokens that may have gaps.
//!
//! Six of Alto's algebras and the strings of Bolinas need only two operations here: to join
//! sequences, and to fill the gaps of one with another.

use semtrans_graph::{Label, Tree};
use semtrans_text::SyntaxError;

use super::{MAX_VALUE_SIZE, Token};
use crate::terms;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Token(Token),
    /// The operations on TAG strings say whether the child must have a gap or must have none.
    Child {
        index: u8,
        gapped: Option<bool>,
    },
    Join(Vec<Term>),
    /// The first term, with the second in each of its gaps.
    Fill(Box<[Term; 2]>),
}

impl Term {
    pub fn word(word: &str) -> Self {
        Self::Token(Token::Word(word.into()))
    }

    /// The tokens and children, from left to right as written.
    pub fn leaves(&self) -> Vec<&Term> {
        match self {
            Self::Join(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Fill(parts) => parts.iter().flat_map(Self::leaves).collect(),
            leaf => vec![leaf],
        }
    }

    pub fn evaluate(
        &self,
        children: &[Option<Vec<Token>>],
        word: Option<&Label>,
    ) -> Option<Vec<Token>> {
        let mut value = Vec::new();
        let mut append = |tokens: &[Token]| {
            value.extend_from_slice(tokens);
            (value.len() <= MAX_VALUE_SIZE).then_some(())
        };
        match self {
            Self::Token(token) => append(&[token.filled(word)])?,
            Self::Child { index, gapped } => {
                let child = children[usize::from(*index)].as_ref();
                append(child.filter(|c| gapped.is_none_or(|g| g == c.contains(&Token::Gap)))?)?;
            }
            Self::Join(parts) => {
                parts.iter().try_for_each(|part| append(&part.evaluate(children, word)?))?;
            }
            Self::Fill(parts) => {
                let filler = parts[1].evaluate(children, word)?;
                for token in parts[0].evaluate(children, word)? {
                    append(if token == Token::Gap {
                        &filler
                    } else {
                        std::slice::from_ref(&token)
                    })?;
                }
            }
        }
        Some(value)
    }
}

/// Reads a term such as `S(NP(otter),swims)`, or the same tree in Penn brackets.
pub fn read_tree(text: &str) -> Result<Vec<Token>, SyntaxError> {
    let tree = if text.trim_start().starts_with('(') {
        semtrans_formats::ptb::parse(text)?
    } else {
        terms::read_tree(text).map_err(|fault| fault.located(text))?
    };
    Ok(flatten(&tree))
}

pub fn flatten(tree: &Tree) -> Vec<Token> {
    if tree.is_leaf() {
        return vec![Token::Word(tree.label.clone())];
    }
    let inside = tree.children.iter().flat_map(flatten);
    [Token::Open(tree.label.clone())].into_iter().chain(inside).chain([Token::Close]).collect()
}

pub fn write_tree(tokens: &[Token]) -> String {
    let (mut text, mut is_first) = (String::new(), true);
    for token in tokens {
        if !is_first && *token != Token::Close {
            text.push(',');
        }
        is_first = matches!(token, Token::Open(_));
        match token {
            Token::Word(label) => text += &terms::spell(label),
            Token::Open(label) => text.extend([&terms::spell(label), "("]),
            Token::Close => text.push(')'),
            _ => text.push('*'),
        }
    }
    text
}

pub fn join(tokens: &[Token]) -> String {
    tokens.iter().map(Token::to_string).collect::<Vec<_>>().join(" ")
}
