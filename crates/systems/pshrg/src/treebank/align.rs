//! Aligns the nodes of a DMRS with tokens, by the characters that both cover.

use std::ops::Range;

use semtrans_chart::NodeSet;
use semtrans_formats::delphin::{self, Dmrs};

use super::Token;
use crate::meaning::Meaning;

pub struct Alignment {
    /// For each node, the tokens from its first word to its last.
    pub extents: Vec<Range<usize>>,
    /// The nodes that a construction introduces, even where it has only one word below it.
    pub phrasal: NodeSet,
}

/// Also marks as punctuation each token that has neither a letter nor a node.
pub fn align(meaning: &Meaning, dmrs: &Dmrs, tokens: &mut [Token]) -> Option<Alignment> {
    let origin = |at: usize| &dmrs.nodes[meaning.nodes[at].origins[0] as usize];
    let covered = |at: usize| -> Vec<usize> {
        let span = origin(at).anchor.span().unwrap_or(0..0);
        let overlaps = |token: &Token| token.span.start < span.end && span.start < token.span.end;
        (0..tokens.len()).filter(|&t| !tokens[t].is_punctuation && overlaps(&tokens[t])).collect()
    };
    let mut covers: Vec<Vec<usize>> = (0..meaning.nodes.len()).map(covered).collect();

    // Tokens may share a span. A node with a lemma then takes the one that looks most like it.
    for at in 0..covers.len() {
        let lemma = meaning.nodes[at].lemma.to_lowercase();
        if covers[at].len() > 1 && !lemma.is_empty() {
            let fit = |&token: &usize| {
                let text = tokens[token].text.to_lowercase();
                let shared = text.chars().zip(lemma.chars()).take_while(|(a, b)| a == b).count();
                let is_free = !covers.iter().any(|cover| cover[..] == [token]);
                (shared, is_free, std::cmp::Reverse(token))
            };
            covers[at] = covers[at].iter().copied().max_by_key(fit).into_iter().collect();
        }
    }
    for (at, token) in tokens.iter_mut().enumerate() {
        token.is_punctuation |= !token.is_word() && !covers.iter().any(|cover| cover[..] == [at]);
    }

    let mut extents: Vec<Option<Range<usize>>> = (covers.iter())
        .map(|cover| {
            let mut words = cover.iter().filter(|&&token| !tokens[token].is_punctuation);
            let first = *words.next()?;
            Some(first..words.next_back().unwrap_or(&first) + 1)
        })
        .collect();
    // A node without a span goes with a neighbour.
    for at in 0..extents.len() {
        if extents[at].is_none() {
            let ends = &meaning.nodes[at].links;
            let arguments_first = ends.iter().filter(|end| end.outgoing).chain(ends);
            extents[at] = arguments_first.filter_map(|end| extents[end.other].clone()).next();
        }
    }
    let phrasal = (0..extents.len()).filter(|&at| is_phrasal(origin(at))).collect();
    Some(Alignment { extents: extents.into_iter().collect::<Option<_>>()?, phrasal })
}

fn is_phrasal(node: &delphin::Node) -> bool {
    matches!(node.predicate.as_str(), "unknown" | "nominalization" | "subord")
        || node.predicate == "pron" && node.property("PT") == Some("zero")
}
