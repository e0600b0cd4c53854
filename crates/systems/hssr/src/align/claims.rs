//! Gives each character to at most one node.
//!
//! The spans of a DMRS overlap: a construction spans its phrase, and one word can bring several
//! predicates. Nodes take turns, those most likely to name a word first.

use std::ops::Range;

use crate::input::{Description, Nature, Scheme, Tree};

/// For each character, its node.
pub fn claim(
    text: &[char],
    spans: &[Range<usize>],
    tree: &Tree,
    scheme: Scheme,
) -> Vec<Option<usize>> {
    let mut claims = vec![None; text.len()];
    let nodes = tree.nodes.iter().enumerate();
    let mut turns: Vec<(usize, Range<usize>)> = nodes
        .filter_map(|(index, node)| {
            let span = spans.get(node.origin?)?;
            let end = span.end.min(text.len());
            Some((index, span.start.min(end)..end))
        })
        .collect();
    turns.sort_by_cached_key(|(node, span)| {
        let precedence = precedence(&tree.nodes[*node].about, &text[span.clone()]);
        // Of "where", the place gets the word, and not the relation above it.
        (span.is_empty(), span.len(), precedence, std::cmp::Reverse(*node))
    });
    for (node, span) in turns {
        let wanted = match scheme {
            Scheme::Dependencies => Some(span),
            Scheme::Dmrs => wanted(&tree.nodes[node].about, span, text, &claims),
        };
        claims[wanted.unwrap_or_default()].fill(Some(node));
    }
    claims
}

/// Whether `text` starts with `word`, in any case.
fn starts_with(text: &[char], word: &str) -> bool {
    let mut text = text.iter().flat_map(|c| c.to_lowercase());
    word.chars().flat_map(char::to_lowercase).all(|c| text.next() == Some(c))
}

fn precedence(about: &Description, text: &[char]) -> u8 {
    match about.nature {
        Nature::Prefix | Nature::Negation => 0,
        _ if !about.lemma.is_empty() => 2 - u8::from(starts_with(text, &about.lemma)),
        Nature::Pronoun => 3,
        _ => 4,
    }
}

fn wanted(
    about: &Description,
    span: Range<usize>,
    text: &[char],
    claims: &[Option<usize>],
) -> Option<Range<usize>> {
    if span.is_empty() {
        return find_lemma(&about.lemma, text, claims);
    }
    let is_free = |at: &usize| claims[*at].is_none();
    let start = span.clone().find(is_free)?;
    let free = start..(start..span.end).find(|at| !is_free(at)).unwrap_or(span.end);
    // What is left of a word can be a lemma's, but what is left of a phrase is no node's.
    let is_one_word = !text[span.clone()].iter().any(|c| c.is_whitespace());
    if free != span && (about.lemma.is_empty() || !is_one_word) {
        return None;
    }
    let word = trimmed(free, text, &about.lemma);
    let prefix = about.lemma.trim_end_matches('-');
    Some(match about.nature {
        Nature::Prefix if starts_with(&text[word.clone()], &about.lemma) => {
            word.start..word.start + about.lemma.chars().count()
        }
        Nature::Prefix if starts_with(&text[word.clone()], prefix) => {
            word.start..word.start + prefix.chars().count()
        }
        Nature::Prefix => return None,
        Nature::Negation if matches!(text[word.clone()], [.., 'n', '\'' | '’' | 'o', 't']) => {
            word.end - 3..word.end
        }
        _ => word,
    })
}

/// `span` without the punctuation at its ends that is no part of the word.
fn trimmed(span: Range<usize>, text: &[char], lemma: &str) -> Range<usize> {
    let belongs = |at: &usize| match text[*at] {
        '.' if *at + 1 < text.len() => true,
        '\'' | '’'
            if text.get(at + 1).is_some_and(|c| c.is_lowercase())
                && *at > 0
                && !text[at - 1].is_whitespace() =>
        {
            true
        }
        character => character.is_alphanumeric() || character != ' ' && lemma.contains(character),
    };
    match span.clone().find(belongs).zip(span.clone().rfind(belongs)) {
        Some((first, last)) => first..last + 1,
        None => span,
    }
}

/// For a node without a span: the first free word that spells its lemma.
fn find_lemma(lemma: &str, text: &[char], claims: &[Option<usize>]) -> Option<Range<usize>> {
    let length = lemma.chars().count();
    let is_letter = |at: usize| text.get(at).is_some_and(|c| c.is_alphanumeric());
    let mut places =
        (0..(text.len() + 1).saturating_sub(length)).map(|start| start..start + length);
    places.find(|place| {
        starts_with(&text[place.clone()], lemma)
            && !is_letter(place.start.wrapping_sub(1))
            && !is_letter(place.end)
            && claims[place.clone()].iter().all(Option::is_none)
    })
}
