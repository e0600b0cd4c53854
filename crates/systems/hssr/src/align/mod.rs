//! Cuts an example's sentence into tokens, and says which part of its tree gives each.

mod alignment;
mod claims;
mod loose;

use semtrans_graph::Label;

pub use self::alignment::{Alignment, Owner};
use crate::Example;
use crate::input::{Nature, Tree};
use crate::tokens::{JOINER, is_unspaced, is_word};

impl Alignment {
    pub fn new(example: &Example, tree: &Tree) -> Self {
        let text: Vec<char> = example.text.chars().collect();
        let claims = claims::claim(&text, &example.spans, tree, example.scheme);
        let mut alignment = Self::cut(&text, &claims, tree);
        alignment.lower_first_word(tree);
        loose::assign(&mut alignment, tree);
        alignment
    }

    /// A token ends at a space, where its node changes, and around punctuation that no node has.
    fn cut(text: &[char], claims: &[Option<usize>], tree: &Tree) -> Self {
        let is_inner = |at: usize| {
            text[at].is_alphanumeric()
                || matches!(text[at], '\'' | '’')
                    && text.get(at + 1).is_some_and(|c| c.is_lowercase())
                    && at > 0
                    && !text[at - 1].is_whitespace()
        };
        let (mut tokens, mut owners) = (Vec::<String>::new(), Vec::new());
        for (at, &character) in text.iter().enumerate().filter(|(_, c)| !c.is_whitespace()) {
            let before = at.checked_sub(1).filter(|&before| !text[before].is_whitespace());
            let mut token = String::new();
            if let Some((before, last)) = before.zip(tokens.last_mut()) {
                let is_run = text[before] == character || is_inner(before) && is_inner(at);
                if claims[before] == claims[at] && (claims[at].is_some() || is_run) {
                    last.push(character);
                    continue;
                }
                let is_prefix = claims[before]
                    .is_some_and(|node| tree.nodes[node].about.nature == Nature::Prefix);
                if is_unspaced(text[before]) && is_unspaced(character) {
                    // The script itself says so.
                } else if is_prefix || character.is_alphanumeric() && !is_word(last) {
                    last.push(JOINER);
                } else {
                    token.push(JOINER);
                }
            }
            token.push(character);
            tokens.push(token);
            owners.push(claims[at].map_or(Owner::None, Owner::Form));
        }
        Self {
            tokens: tokens.into_iter().map(Label::from).collect(),
            owners,
            hidden_passives: Vec::new(),
        }
    }

    /// Takes away a capital that only marks the start of the sentence.
    fn lower_first_word(&mut self, tree: &Tree) {
        let Some(first) = self.tokens.iter().position(|token| is_word(token)) else { return };
        let is_name = match self.owners[first] {
            Owner::Form(node) => tree.nodes[node].about.lemma.starts_with(char::is_uppercase),
            _ => false,
        };
        if !is_name
            && self.tokens[first] != "I"
            && !self.tokens[first].chars().skip(1).any(char::is_uppercase)
        {
            self.tokens[first] = self.tokens[first].to_lowercase().into();
        }
    }

    /// The tokens of the form of `node`, with spaces between.
    pub fn form(&self, node: usize) -> Option<Label> {
        let owned =
            self.tokens.iter().zip(&self.owners).filter(|(_, owner)| **owner == Owner::Form(node));
        let tokens: Vec<&str> = owned.map(|(token, _)| token.as_str()).collect();
        (!tokens.is_empty() && !self.hidden_passives.contains(&node))
            .then(|| tokens.join(" ").into())
    }
}
