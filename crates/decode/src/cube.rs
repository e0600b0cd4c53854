//! Cube pruning with a language model.
//!
//! A string is scored as if nothing came before it. When it is put after other words, its first
//! words are scored again.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use semtrans_forest::{Beam, Derivation, Edge, KBest, Merge, Refined, Refiner, refine};
use semtrans_grammar::Piece;
use semtrans_graph::Symbol;
use smallvec::SmallVec;

use crate::wordings::Spelling;
use crate::{Decoded, LanguageModel, Wordings};

/// The best derivations of the `k` best strings.
pub(crate) fn best(
    wordings: &Wordings,
    model: &impl LanguageModel,
    beam: Beam,
    k: usize,
) -> Vec<Decoded> {
    let refined = search(wordings, model, Merge::Max, beam, k);
    let Some(goal) = refined.goals().next() else { return Vec::new() };
    if k == 1 {
        return vec![decoded(wordings, refined.score(goal), refined.derivation(goal))];
    }
    let forest = refined.forest(goal);
    let coarse = |tag: u32| refined.step(tag).0.tag;
    let best = KBest::distinct(
        &forest,
        |edge| refined.step(edge.tag).1,
        |edge, tails: &[&Spelling]| Spelling::of(wordings.pieces(coarse(edge.tag)), |c| *tails[c]),
    );
    let finish = |(score, mut derivation): (f64, Derivation)| {
        let mut pending = vec![&mut derivation];
        while let Some(step) = pending.pop() {
            step.edge = coarse(step.edge);
            pending.extend(&mut step.children);
        }
        decoded(wordings, score, derivation)
    };
    best.take(k).map(finish).collect()
}

/// The `k` strings whose derivations have the highest sum.
pub(crate) fn summed(
    wordings: &Wordings,
    model: &impl LanguageModel,
    beam: Beam,
    k: usize,
) -> Vec<Decoded> {
    let beam = Beam { pops: beam.pops.max(k), width: beam.width.max(k), ..beam };
    let refined = search(wordings, model, Merge::Sum, beam, k);
    let goals = refined.goals().take(k);
    goals.map(|goal| decoded(wordings, refined.score(goal), refined.derivation(goal))).collect()
}

fn decoded(wordings: &Wordings, score: f64, derivation: Derivation) -> Decoded {
    Decoded { words: wordings.words(&derivation), derivation, score }
}

fn search<'a, M: LanguageModel>(
    wordings: &'a Wordings,
    model: &M,
    merge: Merge,
    beam: Beam,
    k: usize,
) -> Refined<'a, Ends<M::State>> {
    let root = wordings.forest.root();
    let at_root = Beam { pops: beam.pops.max(k), ..beam };
    let mut estimates = vec![0.0; wordings.tag_count()];
    for edge in wordings.forest.edges() {
        estimates[edge.tag as usize] = wordings.estimate(edge.tag, model);
    }
    // A summing search looks at every distinct string, so it spends its margin on the whole.
    let slack =
        (merge == Merge::Sum).then(|| wordings.forest.slack(|edge| estimates[edge.tag as usize]));
    let beam = |node: usize| {
        let beam = if node == root { at_root } else { beam };
        Beam { margin: beam.margin - slack.as_ref().map_or(0.0, |slack| slack[node]), ..beam }
    };
    refine(&wordings.forest, &mut Scorer { wordings, model, merge, estimates }, merge, beam)
}

/// What the model needs to know of a string.
struct Ends<S> {
    /// The first `order - 1` words, each with its score and the state after it.
    left: SmallVec<[(Symbol, S, f64); 4]>,
    right: S,
    /// Set only where derivations are summed.
    spelling: Spelling,
}

struct Scorer<'a, M> {
    wordings: &'a Wordings,
    model: &'a M,
    merge: Merge,
    /// By tag.
    estimates: Vec<f64>,
}

impl<M: LanguageModel> Scorer<'_, M> {
    /// Appends a word and returns its score. The first `open` words will be scored again.
    fn append(&self, ends: &mut Ends<M::State>, open: usize, word: Symbol) -> f64 {
        let (score, state) = self.model.step(ends.right, word);
        ends.right = state;
        if ends.left.len() < open {
            ends.left.push((word, state, score));
        }
        score
    }

    /// Appends a scored string and returns the change in its score.
    fn join(&self, ends: &mut Ends<M::State>, open: usize, tail: &Ends<M::State>) -> f64 {
        let mut change = 0.0;
        let mut assumed = self.model.empty();
        for (position, &(word, after, score)) in tail.left.iter().enumerate() {
            if ends.right == assumed {
                // From here on the context makes no difference.
                let room = open - ends.left.len();
                ends.left.extend(tail.left[position..].iter().take(room).copied());
                ends.right = tail.right;
                return change;
            }
            change += self.append(ends, open, word) - score;
            assumed = after;
        }
        if tail.left.len() + 1 == self.model.order() {
            ends.right = tail.right;
        }
        change
    }
}

impl<M: LanguageModel> Refiner for Scorer<'_, M> {
    type State = Ends<M::State>;
    type Key = u64;

    fn estimate(&self, edge: &Edge) -> f64 {
        self.estimates[edge.tag as usize]
    }

    fn apply(&mut self, edge: &Edge, tails: &[&Self::State]) -> Option<(Self::State, f64)> {
        let is_sentence = edge.head() == self.wordings.forest.root();
        let (open, right) = match is_sentence {
            true => (0, self.model.begin()),
            false => (self.model.order() - 1, self.model.empty()),
        };
        let pieces = self.wordings.pieces(edge.tag);
        let mut ends = Ends { left: SmallVec::new(), right, spelling: Spelling::EMPTY };
        let mut score = self.wordings.score(edge.tag);
        for piece in pieces {
            score += match *piece {
                Piece::Word(word) => self.append(&mut ends, open, word),
                Piece::Child(child) => self.join(&mut ends, open, tails[child as usize]),
            };
        }
        if is_sentence {
            score += self.model.end(ends.right);
            ends.right = self.model.empty();
        }
        if self.merge == Merge::Sum {
            ends.spelling = Spelling::of(pieces, |child| tails[child].spelling);
        }
        Some((ends, score))
    }

    fn key(&self, ends: &Self::State) -> u64 {
        if self.merge == Merge::Sum {
            return ends.spelling.digest();
        }
        let words: SmallVec<[Symbol; 8]> = ends.left.iter().map(|&(word, ..)| word).collect();
        FxBuildHasher.hash_one((words, ends.right))
    }
}
