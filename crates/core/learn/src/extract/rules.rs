//! Rules by subtraction: a phrase, less some of the phrases inside it.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::phrase::{EdgeSet, Phrase};
use crate::Alignment;

/// Bound the work on one phrase of a long sentence, and on all the phrases of one alignment.
const MAX_CUTS_TRIED: usize = 20_000;
const MAX_CUTS_IN_ALL: usize = 2_000_000;

/// Which rules are wanted. Names are always cut out, and do not count as holes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RuleShape {
    /// External nodes of a nonterminal.
    pub max_rank: usize,
    pub max_holes: usize,
    pub max_edges: usize,
    pub max_words: usize,
    /// Terminal edges of a rule without holes.
    pub max_template_edges: usize,
    /// Edges of a phrase with several external nodes.
    pub max_context_edges: usize,
    /// Whether rules hold the words that express no edge. If not, parsing skips those.
    pub unaligned_words: bool,
    /// A composed rule is dropped if it was seen less often than this.
    pub min_count: f32,
}

/// A rule, in terms of one example's phrases.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cut {
    pub phrase: u32,
    /// From left to right.
    pub holes: SmallVec<[u32; 4]>,
    /// The positions of the words that the rule keeps.
    pub words: u128,
}

pub(super) struct Cutter<'a> {
    pub shape: &'a RuleShape,
    pub phrases: &'a indexmap::IndexSet<Phrase, rustc_hash::FxBuildHasher>,
    pub links: &'a Alignment,
    /// The phrases that agree with `links`, by their first word.
    pub available: &'a [u32],
    /// The phrases of names, by their word.
    pub slots: &'a [u32],
}

impl Cutter<'_> {
    fn phrase(&self, number: u32) -> &Phrase {
        &self.phrases[number as usize]
    }

    /// Visits each rule of the wanted shape for `phrase`, and says whether it is minimal: whether
    /// nothing more could be cut out of it. Larger ones are taken only if there is no other.
    pub fn cuts(&self, phrase: u32, visit: &mut impl FnMut(Cut, bool)) {
        let whole = self.phrase(phrase);
        let is_inside = |&inner: &u32| inner != phrase && whole.contains(self.phrase(inner));
        let inner: Vec<u32> = self.available.iter().copied().filter(is_inside).collect();
        // A sentence's frame counts as one edge, however a notation spells it out.
        let frame =
            inner.iter().fold(whole.edges, |edges, &other| edges & !self.phrase(other).edges);
        let uncounted = if whole.category == "S" { frame & frame.wrapping_sub(1) } else { 0 };
        let mut search = Search {
            cutter: self,
            phrase,
            inner: &inner,
            uncounted,
            holes: Vec::new(),
            found: Vec::new(),
            tries_left: MAX_CUTS_TRIED.min(MAX_CUTS_IN_ALL / self.available.len().max(1)),
        };
        search.extend(0, whole.words.start, 0);
        if search.found.iter().all(|cut| cut.holes.iter().all(|hole| self.slots.contains(hole))) {
            let minimal = self.cut(phrase, &self.largest(phrase, &inner));
            search.found.extend((!search.found.contains(&minimal)).then_some(minimal));
        }
        for cut in search.found {
            let taken = cut.holes.iter().filter(|hole| !self.slots.contains(hole));
            let taken = taken.fold(0, |edges, &hole| edges | self.phrase(hole).edges);
            let is_minimal = inner.iter().all(|&other| self.phrase(other).edges & taken != 0)
                || (taken == 0
                    && inner.iter().all(|&other| self.phrase(other).words == whole.words));
            visit(cut, is_minimal);
        }
    }

    /// The largest disjoint phrases, found greedily.
    fn largest(&self, phrase: u32, inner: &[u32]) -> Vec<u32> {
        let mut by_size = inner.to_vec();
        by_size.retain(|&other| self.phrase(other).words != self.phrase(phrase).words);
        by_size.sort_by_key(|&p| {
            std::cmp::Reverse((self.phrase(p).words.len(), self.phrase(p).edges.count_ones()))
        });
        let (mut holes, mut taken) = (Vec::new(), 0);
        for hole in by_size {
            if self.phrase(hole).edges & taken == 0 {
                taken |= self.phrase(hole).edges;
                holes.push(hole);
            }
        }
        holes
    }

    fn cut(&self, phrase: u32, holes: &[u32]) -> Cut {
        let whole = self.phrase(phrase);
        let taken = holes.iter().fold(0, |edges, &hole| edges | self.phrase(hole).edges);
        let names =
            self.slots.iter().filter(|&&s| self.phrase(s).edges & whole.edges & !taken != 0);
        let mut holes: SmallVec<[u32; 4]> = holes.iter().chain(names).copied().collect();
        holes.sort_by_key(|&hole| self.phrase(hole).words.start);
        let is_kept = |word: &usize| {
            (self.shape.unaligned_words || self.links[*word].is_some())
                && !holes.iter().any(|&hole| self.phrase(hole).words.contains(word))
        };
        let words = whole.words.clone().filter(is_kept).fold(0, |set, word| set | 1 << word);
        Cut { phrase, holes, words }
    }
}

struct Search<'a> {
    cutter: &'a Cutter<'a>,
    phrase: u32,
    inner: &'a [u32],
    uncounted: EdgeSet,
    holes: Vec<u32>,
    found: Vec<Cut>,
    tries_left: usize,
}

impl Search<'_> {
    fn extend(&mut self, first: usize, from_word: usize, taken: EdgeSet) {
        let Cutter { shape, slots, .. } = self.cutter;
        self.tries_left = self.tries_left.saturating_sub(1);
        let names = slots.iter().fold(0, |edges, &slot| edges | self.cutter.phrase(slot).edges);
        let edges = (self.cutter.phrase(self.phrase).edges & !taken & !names & !self.uncounted)
            .count_ones() as usize;
        if edges <= if self.holes.is_empty() { shape.max_template_edges } else { shape.max_edges } {
            let cut = self.cutter.cut(self.phrase, &self.holes);
            let is_template = self.holes.is_empty() && shape.max_template_edges > shape.max_edges;
            if is_template || cut.words.count_ones() as usize <= shape.max_words {
                self.found.push(cut);
            }
        }
        if self.holes.len() == shape.max_holes {
            return;
        }
        for index in first..self.inner.len() {
            let hole = self.cutter.phrase(self.inner[index]);
            if hole.words.start >= from_word && hole.edges & taken == 0 && self.tries_left > 0 {
                self.holes.push(self.inner[index]);
                self.extend(index + 1, hole.words.end, taken | hole.edges);
                self.holes.pop();
            }
        }
    }
}
