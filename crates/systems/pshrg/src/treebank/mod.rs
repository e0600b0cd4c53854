//! Turns a treebank's analysis into the steps that the grammar is induced from.

mod align;
mod normalise;
mod phrase;
mod tokens;

use std::ops::Range;

use semtrans_formats::delphin::Item;
use semtrans_graph::{Graph, Label};

pub use self::phrase::{BASE, Body, HOLE, Phrase, SILENT};
pub use self::tokens::{Token, as_infix};
use crate::meaning::Meaning;

/// A derivation in which every step adds meaning.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub meaning: Meaning,
    pub tokens: Vec<Token>,
    /// Daughters come before their mothers, and the root is last.
    pub phrases: Vec<Phrase>,
}

impl Analysis {
    /// Also returns the item's graph. `None` if there is no derivation that can be aligned with it.
    pub fn new(item: &Item) -> Option<(Self, Graph)> {
        let derivation = item.derivation.as_ref()?;
        let dmrs = item.mrs.to_dmrs();
        let graph = dmrs.to_graph();
        let meaning = Meaning::new(&graph).ok()?;
        let mut tokens = tokens::tokens(derivation, &item.input)?;
        let alignment = align::align(&meaning, &dmrs, &mut tokens)?;
        let phrases = normalise::normalise(derivation, &meaning, &tokens, &alignment)?;
        Some((Self { meaning, tokens, phrases }, graph))
    }

    pub fn root(&self) -> &Phrase {
        &self.phrases[self.phrases.len() - 1]
    }

    /// The tokens, with multiword entries taken apart.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().flat_map(|token| token.text.split_ascii_whitespace())
    }

    /// The tokens in `range`, with spaces between them.
    pub fn text(&self, range: Range<usize>) -> Label {
        self.joined(range, |_| true)
    }

    /// The punctuation in `range`, less the brackets and quotes, which enclose no phrase there.
    pub fn marks(&self, range: Range<usize>) -> Label {
        self.joined(range, |text| !normalise::is_bracket(text))
    }

    fn joined(&self, range: Range<usize>, keep: impl Fn(&str) -> bool) -> Label {
        let tokens = self.tokens.get(range).unwrap_or(&[]).iter().map(|token| token.text.as_str());
        tokens.filter(|text| !text.is_empty() && keep(text)).collect::<Vec<_>>().join(" ").into()
    }
}
