//! Which children of a phrase depend on which.
//!
//! In `(NP (NP cats) (CC and) (NP dogs))`, UD makes `and` depend on `dogs`. Those two form a
//! *group*, which is built like a phrase but has no bracket.

use std::ops::Range;

use super::treebank::Phrase;
use crate::fourlang::Word;

pub struct Unit<'a> {
    /// The word that is nearest to the root.
    pub head: usize,
    pub words: Range<usize>,
    pub shape: Shape<'a>,
}

pub enum Shape<'a> {
    Word(&'a Phrase),
    /// A phrase, or a group if there is none. The head's unit comes first, then the dependents in
    /// the order in which they are attached: outwards to the right, then outwards to the left.
    Built(Option<&'a Phrase>, Vec<Unit<'a>>),
}

pub struct Analyser<'a> {
    pub words: &'a [Word<'a>],
    pub depths: Vec<usize>,
}

impl<'a> Analyser<'a> {
    pub fn unit(&self, phrase: &'a Phrase) -> Unit<'a> {
        let shape = match &phrase.children[..] {
            [] => Shape::Word(phrase),
            children => Shape::Built(Some(phrase), self.parts(children)),
        };
        Unit { head: self.head(phrase.words.clone()), words: phrase.words.clone(), shape }
    }

    /// Punctuation is the last choice, should the phrase not be connected.
    fn head(&self, words: Range<usize>) -> usize {
        let rank = |&word: &usize| (self.words[word].row.deprel == "punct", self.depths[word]);
        words.clone().min_by_key(rank).unwrap_or(words.start)
    }

    fn parts(&self, siblings: &'a [Phrase]) -> Vec<Unit<'a>> {
        let head = self.head(span(siblings));
        let middle = siblings.iter().position(|s| s.words.contains(&head)).unwrap_or_default();
        let (left, right) = (&siblings[..middle], &siblings[middle + 1..]);
        let right = self.groups(right).into_iter();
        let left = self.groups(left).into_iter().rev();
        [self.unit(&siblings[middle])].into_iter().chain(right).chain(left).collect()
    }

    /// Neighbours form a group if they descend from the same one of them.
    fn groups(&self, siblings: &'a [Phrase]) -> Vec<Unit<'a>> {
        let words = span(siblings);
        let ancestor = |sibling: &Phrase| {
            let parent = |&word: &usize| self.words[word].head.filter(|head| words.contains(head));
            let top = std::iter::successors(Some(self.head(sibling.words.clone())), parent).last();
            siblings.iter().position(|other| top.is_some_and(|top| other.words.contains(&top)))
        };
        let unit = |run: &'a [Phrase]| match run {
            [single] => self.unit(single),
            _ => Unit {
                head: self.head(span(run)),
                words: span(run),
                shape: Shape::Built(None, self.parts(run)),
            },
        };
        siblings.chunk_by(|a, b| ancestor(a) == ancestor(b)).map(unit).collect()
    }
}

fn span(siblings: &[Phrase]) -> Range<usize> {
    let ends = siblings.first().zip(siblings.last());
    ends.map_or(0..0, |(first, last)| first.words.start..last.words.end)
}
