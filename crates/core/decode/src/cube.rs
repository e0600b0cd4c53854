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
use crate::{Decoded, Effort, LanguageModel, Wordings};

/// The best derivations of the `k` best strings.
pub(crate) fn best(
    wordings: &Wordings,
    model: &impl LanguageModel,
    effort: Effort,
    k: usize,
) -> Vec<Decoded> {
    let refined = search(wordings, model, Merge::Max, effort, k);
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
    effort: Effort,
    k: usize,
) -> Vec<Decoded> {
    let Beam { pops, width, margin } = effort.beam;
    let beam = Beam { pops: pops.max(k), width: width.max(k), margin };
    let refined = search(wordings, model, Merge::Sum, Effort { beam, ..effort }, k);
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
    effort: Effort,
    k: usize,
) -> Refined<'a, Ends<M::State>> {
    let (beam, is_sentence) = (effort.beam, &sentence_nodes(wordings));
    let at_root = Beam { pops: beam.pops.max(effort.sentence_pops).max(k), ..beam };
    let mut estimates = vec![0.0; wordings.tag_count()];
    for edge in wordings.forest.edges() {
        estimates[edge.tag as usize] = wordings.estimate(edge.tag, model);
    }
    // A summing search looks at every distinct string, so it spends its margin on the whole.
    let slack =
        (merge == Merge::Sum).then(|| wordings.forest.slack(|edge| estimates[edge.tag as usize]));
    let beam = |node: usize| {
        let beam = if is_sentence[node] { at_root } else { beam };
        Beam { margin: beam.margin - slack.as_ref().map_or(0.0, |slack| slack[node]), ..beam }
    };
    let mut scorer = Scorer { wordings, model, merge, estimates, is_sentence };
    refine(&wordings.forest, &mut scorer, merge, beam)
}

/// The root, and the nodes that it only passes on. Their strings are best scored with the
/// sentence's ends before any is pruned.
fn sentence_nodes(wordings: &Wordings) -> Vec<bool> {
    let forest = &wordings.forest;
    let mut is_sentence = vec![true; forest.nodes().len()];
    for edge in forest.edges() {
        if edge.head() != forest.root() || wordings.pieces(edge.tag) != [Piece::Child(0)] {
            edge.tails().for_each(|tail| is_sentence[tail] = false);
        }
    }
    is_sentence
}

/// What the model needs to know of a string.
struct Ends<S> {
    /// The first `order - 1` words.
    left: SmallVec<[Scored<S>; 3]>,
    right: S,
    /// The rest is set only where derivations are summed.
    spelling: Spelling,
    bonuses: u64,
    /// The worth of the bonuses that the last step would have had twice.
    forfeited: f64,
}

#[derive(Clone, Copy)]
struct Scored<S> {
    word: Symbol,
    after: S,
    score: f64,
    bonuses: u64,
}

struct Scorer<'a, M> {
    wordings: &'a Wordings,
    model: &'a M,
    merge: Merge,
    /// By tag.
    estimates: Vec<f64>,
    /// By node.
    is_sentence: &'a [bool],
}

impl<M: LanguageModel> Scorer<'_, M> {
    /// Appends a word. The first `open` words will be scored again.
    #[inline]
    fn append(&self, ends: &mut Ends<M::State>, open: usize, word: Symbol) -> Scored<M::State> {
        let (score, after, bonuses) = self.model.step_with_bonuses(ends.right, word);
        let bonuses = if self.merge == Merge::Sum { bonuses } else { 0 };
        let scored = Scored { word, after, score, bonuses };
        ends.right = after;
        if ends.left.len() < open {
            ends.left.push(scored);
        }
        scored
    }

    /// Notes bonuses as paid, and returns the worth of those that were paid before.
    #[inline]
    fn repeated(&self, ends: &mut Ends<M::State>, bonuses: u64) -> f64 {
        let (mut again, mut worth) = (ends.bonuses & bonuses, 0.0);
        ends.bonuses |= bonuses;
        while again != 0 {
            worth += self.model.bonus(again.trailing_zeros());
            again &= again - 1;
        }
        ends.forfeited += worth;
        worth
    }

    /// Appends a scored string and returns the change in its score.
    fn join(&self, ends: &mut Ends<M::State>, open: usize, tail: &Ends<M::State>) -> f64 {
        let mut change = -self.repeated(ends, tail.bonuses);
        let mut assumed = self.model.empty();
        for (position, before) in tail.left.iter().enumerate() {
            if ends.right == assumed {
                // From here on the context makes no difference.
                let rest = &tail.left[position..];
                ends.left.extend_from_slice(&rest[..rest.len().min(open - ends.left.len())]);
                ends.right = tail.right;
                return change;
            }
            let now = self.append(ends, open, before.word);
            change += now.score - before.score - self.repeated(ends, now.bonuses & !before.bonuses);
            assumed = before.after;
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
        let is_sentence = self.is_sentence[edge.head()];
        if let [whole] = tails
            && self.is_sentence[edge.tail(0)]
        {
            let ends = Ends { left: SmallVec::new(), forfeited: 0.0, ..**whole };
            return Some((ends, self.wordings.score(edge.tag)));
        }
        let (open, right) = match is_sentence {
            true => (0, self.model.begin()),
            false => (self.model.order() - 1, self.model.empty()),
        };
        let pieces = self.wordings.pieces(edge.tag);
        let mut ends = Ends {
            left: SmallVec::new(),
            right,
            spelling: Spelling::EMPTY,
            bonuses: 0,
            forfeited: 0.0,
        };
        let mut score = self.wordings.score(edge.tag);
        for piece in pieces {
            score += match *piece {
                Piece::Word(word) => {
                    let scored = self.append(&mut ends, open, word);
                    scored.score - self.repeated(&mut ends, scored.bonuses)
                }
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

    fn setback(&self, ends: &Self::State) -> f64 {
        ends.forfeited
    }

    fn key(&self, ends: &Self::State) -> u64 {
        if self.merge == Merge::Sum {
            return ends.spelling.digest();
        }
        let words: SmallVec<[Symbol; 8]> = ends.left.iter().map(|scored| scored.word).collect();
        FxBuildHasher.hash_one((words, ends.right))
    }
}
