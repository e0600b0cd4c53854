//! Finds owners for the tokens that no node spans, where they lie at the edge of a phrase.
//!
//! Left alone, such a token would be learned by a rule further up, which cannot see its cause.

use std::ops::Range;

use super::alignment::{Alignment, Owner};
use crate::input::{Nature, Tree};
use crate::tokens::{bare, is_word};

/// English words that take the place of a subject.
const EXPLETIVES: [&str; 2] = ["it", "there"];
/// English auxiliaries that have no predicate, and go before the subject of a question.
const AUXILIARIES: [&str; 15] = [
    "am", "are", "did", "do", "does", "had", "has", "have", "is", "shall", "was", "were", "will",
    "'s", "’s",
];
const BRACKETS: [(&str, &str); 7] =
    [("(", ")"), ("[", "]"), ("\"", "\""), ("“", "”"), ("‘", "’"), ("'", "'"), (",", ",")];

pub fn assign(alignment: &mut Alignment, tree: &Tree) {
    let mut phrases: Vec<Option<Range<usize>>> = vec![None; tree.nodes.len()];
    for node in (1..tree.nodes.len()).rev() {
        let mut phrase = Phrase { alignment, tree, node, phrases: &phrases };
        phrase.note_hidden_passive();
        phrase.take_particle();
        phrase.take_clause_opening();
        phrase.take_brackets();
        phrases[node] = phrase.range(true);
    }
    // What is left at the two ends is the sentence's own.
    let owners = &mut alignment.owners;
    let is_loose = |owner: &&mut Owner| **owner == Owner::None;
    owners.iter_mut().rev().take_while(is_loose).for_each(|owner| *owner = Owner::Node(0));
    owners.iter_mut().take_while(is_loose).for_each(|owner| *owner = Owner::Node(0));
}

struct Phrase<'a> {
    alignment: &'a mut Alignment,
    tree: &'a Tree,
    node: usize,
    /// The tokens of the subtrees below.
    phrases: &'a [Option<Range<usize>>],
}

impl Phrase<'_> {
    fn own(&self, with_link: bool) -> impl DoubleEndedIterator<Item = usize> {
        let owners = self.alignment.owners.iter().enumerate();
        owners.filter_map(move |(at, owner)| match *owner {
            Owner::Form(node) | Owner::Node(node) => (node == self.node).then_some(at),
            Owner::Link(node) => (with_link && node == self.node).then_some(at),
            Owner::None => None,
        })
    }

    fn range(&self, with_link: bool) -> Option<Range<usize>> {
        let children = self.tree.nodes[self.node].children.iter();
        let below = children.filter_map(|&child| self.phrases[child].clone());
        let parts = self.own(with_link).map(|at| at..at + 1).chain(below);
        parts.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    /// The token at `at`, if there is one and it has no owner.
    fn loose(&self, at: usize) -> Option<&str> {
        (self.alignment.owners.get(at) == Some(&Owner::None))
            .then(|| bare(&self.alignment.tokens[at]))
    }

    /// The loose words just before `at`, nearest first.
    fn loose_before(&self, at: usize) -> impl Iterator<Item = (usize, &str)> {
        (0..at).rev().map_while(|at| Some((at, self.loose(at).filter(|word| is_word(word))?)))
    }

    /// "was seen *by* her" has the graph of "she saw".
    fn note_hidden_passive(&mut self) {
        let mut children = self.tree.nodes[self.node].children.iter();
        let subject = children.find(|&&child| self.tree.nodes[child].about.is_subject);
        let start = subject.and_then(|&subject| Some(self.phrases[subject].as_ref()?.start));
        if start.is_some_and(|start| self.loose_before(start).any(|(_, word)| word == "by")) {
            self.alignment.hidden_passives.push(self.node);
        }
    }

    /// "give it *up*", "go *on* quietly", "*not* this but that".
    fn take_particle(&mut self) {
        let node = &self.tree.nodes[self.node];
        let Some(own) = self.own(false).next_back().filter(|_| !node.about.particles.is_empty())
        else {
            return;
        };
        let arguments = || {
            let arguments =
                node.children.iter().filter(|&&c| self.tree.nodes[c].role.starts_with("ARG"));
            arguments.filter_map(|&child| Some((child, self.phrases[child].clone()?)))
        };
        let places = arguments().map(|(child, range)| (range.end, Owner::Link(child)));
        let leading = arguments().filter(|(_, range)| range.start < own);
        let leading =
            leading.map(|(child, range)| (range.start.wrapping_sub(1), Owner::Link(child)));
        let places = places
            .filter(|&(at, _)| at > own)
            .chain([(own + 1, Owner::Node(self.node))])
            .chain(leading);
        let is_particle = |word| node.about.particles.split('-').any(|particle| particle == word);
        let mut places = places.filter(|&(at, _)| self.loose(at).is_some_and(is_particle));
        let is_outermost = |at: usize| at < own || arguments().all(|(_, range)| range.start < at);
        if let Some((at, owner)) = places.find(|&(at, _)| is_outermost(at)) {
            self.alignment.owners[at] = owner;
        }
    }

    /// "*does* she know", "*there* are two", "*it is* cold".
    fn take_clause_opening(&mut self) {
        let node = &self.tree.nodes[self.node];
        let Nature::Finite { is_question } = node.about.nature else { return };
        let Some(own) = self.own(false).next() else { return };
        let subject = node.children.iter().find(|&&child| self.tree.nodes[child].about.is_subject);
        let start =
            subject.and_then(|&subject| Some((subject, self.phrases[subject].as_ref()?.start)));
        if let Some((subject, start)) = start.filter(|&(_, start)| start < own) {
            let word =
                self.loose_before(start).next().filter(|(_, word)| AUXILIARIES.contains(word));
            if let Some((at, _)) = word.filter(|_| is_question) {
                self.alignment.owners[at] = Owner::Link(subject);
            }
            return;
        }
        let before = self.loose_before(own).find(|(_, word)| EXPLETIVES.contains(word));
        let after = self.loose(own + 1).filter(|&word| word == "there");
        match (before, after) {
            (Some((at, _)), _) => self.alignment.owners[at..own].fill(Owner::Node(self.node)),
            (None, Some(_)) => self.alignment.owners[own + 1] = Owner::Node(self.node),
            (None, None) => {}
        }
    }

    /// Marks that stand on both sides of the phrase are learned together.
    fn take_brackets(&mut self) {
        let Some(range) = self.range(true) else { return };
        let opening = (0..range.start)
            .rev()
            .map_while(|at| Some((at, self.loose(at)?)))
            .find(|(_, token)| !is_word(token));
        let Some(((start, opening), closing)) = opening.zip(self.loose(range.end)) else { return };
        let is_aside = opening != "," || self.tree.nodes[self.node].role.starts_with('^');
        if is_aside && BRACKETS.contains(&(opening, closing)) {
            self.alignment.owners[start] = Owner::Link(self.node);
            self.alignment.owners[range.end] = Owner::Link(self.node);
        }
    }
}
