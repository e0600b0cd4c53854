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

use crate::automaton::Automaton;
use crate::estimate::Estimates;
use crate::model::Indifferent;
use crate::wordings::Spelling;
use crate::{Bonuses, Decoded, Effort, LanguageModel, Wordings, lattice};

/// The combinations that are tried in all. A large forest has fewer at each node.
const MAX_POPS: usize = 150_000;
/// Within this, what the search kept is expanded to be shown.
const SHOWN: Beam = Beam { pops: 2000, width: 1, margin: f64::INFINITY };

/// The best derivations of the `k` best strings, and with `keep_space` all that was kept.
pub(crate) fn best(
    wordings: &Wordings,
    model: &impl LanguageModel,
    effort: Effort,
    k: usize,
    keep_space: bool,
) -> (Vec<Decoded>, Option<Automaton>) {
    let refined = search(wordings, model, effort);
    let Some(goal) = refined.goals().next() else { return (Vec::new(), None) };
    let first = wordings.decoded(refined.score(goal), refined.derivation(goal));
    if k == 1 && !keep_space {
        return (vec![first], None);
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
        wordings.decoded(score, derivation)
    };
    let expand = || {
        let kept = Wordings::new(&forest, |edge, offer| {
            let (coarse, score) = refined.step(edge.tag);
            offer.add(0, score, wordings.pieces(coarse.tag).iter().copied());
        });
        kept.map(|kept| lattice::automaton(&kept, &Indifferent, SHOWN, Merge::Max))
    };
    (
        Decoded::led_by(Some(first), best.within(MAX_POPS).map(finish), k),
        keep_space.then(expand).flatten(),
    )
}

/// The `k` strings whose derivations have the highest sum.
pub(crate) fn summed(
    wordings: &Wordings,
    model: &impl LanguageModel,
    effort: Effort,
    k: usize,
) -> Vec<Decoded> {
    let refined = search(wordings, model, effort);
    let goals = refined.goals().take(k);
    goals.map(|goal| wordings.decoded(refined.score(goal), refined.derivation(goal))).collect()
}

/// By tag, the score of each edge with the best string of each of its tails; in a forest too large
/// for that, its estimate.
pub(crate) fn scores_in_context(wordings: &Wordings, model: &impl LanguageModel) -> Vec<f64> {
    let (forest, estimates) = (wordings.forest(), Estimates::new(wordings, model));
    let (merge, is_sentence) = (Merge::Max, &sentence_nodes(wordings));
    let gains = estimates.gains(forest, model);
    if forest.edges().len() > MAX_POPS {
        return gains;
    }
    let mut scorer = Scorer { wordings, model, merge, estimates: &estimates, gains, is_sentence };
    let refined = refine(forest, &mut scorer, merge, |_| Beam { width: 1, ..Beam::UNLIMITED });
    let mut scores = vec![0.0; wordings.tag_count()];
    refined.tried().for_each(|(edge, score)| scores[forest.edges()[edge].tag as usize] = score);
    scores
}

fn search<'a, M: LanguageModel>(
    wordings: &'a Wordings,
    model: &M,
    effort: Effort,
) -> Refined<'a, Ends<M::State>> {
    let (forest, merge) = (wordings.forest(), effort.merge);
    let (estimates, is_sentence) = (Estimates::new(wordings, model), &sentence_nodes(wordings));
    let pops = effort.beam.pops.min(MAX_POPS / forest.nodes().len()).max(1);
    let sentence_pops = pops.max(effort.sentence_pops);
    // A summing search looks at every distinct string, so it spends its margin on the whole.
    let slack = (merge == Merge::Sum).then(|| estimates.slack(forest, model));
    let beam = |node: usize| {
        let margin = effort.beam.margin - slack.as_ref().map_or(0.0, |slack| slack[node]);
        match is_sentence[node] {
            true => Beam { pops: sentence_pops, width: sentence_pops, margin },
            false => Beam { pops, margin, ..effort.beam },
        }
    };
    let gains = estimates.gains(forest, model);
    let mut scorer = Scorer { wordings, model, merge, estimates: &estimates, gains, is_sentence };
    refine(forest, &mut scorer, merge, beam)
}

/// The root, and the nodes that it only passes on. Their strings are best scored with the
/// sentence's ends before any is pruned.
fn sentence_nodes(wordings: &Wordings) -> Vec<bool> {
    let forest = wordings.forest();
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
    /// Set only where derivations are summed.
    spelling: Spelling,
    bonuses: Bonuses,
}

#[derive(Clone, Copy)]
struct Scored<S> {
    word: Symbol,
    after: S,
    score: f64,
    bonuses: Bonuses,
}

struct Scorer<'a, M> {
    wordings: &'a Wordings,
    model: &'a M,
    merge: Merge,
    estimates: &'a Estimates,
    /// By tag.
    gains: Vec<f64>,
    /// By node.
    is_sentence: &'a [bool],
}

impl<M: LanguageModel> Scorer<'_, M> {
    /// Appends a word. The first `open` words will be scored again.
    #[inline]
    fn append(&self, ends: &mut Ends<M::State>, open: usize, word: Symbol) -> Scored<M::State> {
        let (score, after, bonuses) = self.model.step(ends.right, word);
        let scored = Scored { word, after, score, bonuses };
        ends.right = after;
        if ends.left.len() < open {
            ends.left.push(scored);
        }
        scored
    }

    /// Notes bonuses as paid, and returns the worth of those that were paid before.
    #[inline]
    fn repeated(&self, ends: &mut Ends<M::State>, bonuses: Bonuses) -> f64 {
        let worth = self.model.worth(ends.bonuses & bonuses);
        ends.bonuses |= bonuses;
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
        self.gains[edge.tag as usize]
    }

    fn apply(&mut self, edge: &Edge, tails: &[&Self::State]) -> Option<(Self::State, f64)> {
        let is_sentence = self.is_sentence[edge.head()];
        if let [whole] = tails
            && self.is_sentence[edge.tail(0)]
        {
            let ends = Ends { left: SmallVec::new(), ..**whole };
            return Some((ends, self.wordings.score(edge.tag)));
        }
        let (open, right) = match is_sentence {
            true => (0, self.model.begin()),
            false => (self.model.order() - 1, self.model.empty()),
        };
        let pieces = self.wordings.pieces(edge.tag);
        let mut ends = Ends { left: SmallVec::new(), right, spelling: Spelling::EMPTY, bonuses: 0 };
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
            (ends.right, ends.bonuses) = (self.model.empty(), 0);
        }
        if self.merge == Merge::Sum {
            ends.spelling = Spelling::of(pieces, |child| tails[child].spelling);
        }
        // What was taken off a tail is given back, so the score of a sentence is exact.
        let claimed =
            |node, ends: &Self::State| self.estimates.claimed(node, ends.bonuses, self.model);
        score += edge.tails().zip(tails).map(|(tail, ends)| claimed(tail, ends)).sum::<f64>();
        score -= claimed(edge.head(), &ends);
        Some((ends, score))
    }

    fn key(&self, ends: &Self::State) -> u64 {
        if self.merge == Merge::Sum {
            return ends.spelling.digest();
        }
        let words: SmallVec<[Symbol; 8]> = ends.left.iter().map(|scored| scored.word).collect();
        FxBuildHasher.hash_one((words, ends.right, ends.bonuses))
    }
}
