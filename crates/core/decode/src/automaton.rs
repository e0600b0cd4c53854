//! An acyclic weighted automaton, and its best strings (Mohri and Riley 2002).
//!
//! A string may have many paths. Determinising all of the automaton can explode, so only the best
//! prefixes of each length are determinised.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use semtrans_forest::{Merge, log_add};
use semtrans_graph::Symbol;

pub(crate) type State = u32;

/// Stands for no edge, no step and no prefix.
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub from: State,
    pub to: State,
    pub word: Option<Symbol>,
    pub score: f64,
    /// The position in the forest of the edge that the arc begins to use, if any.
    pub edge: u32,
}

/// It starts in state 0, and arcs lead to higher states. Every arc lies on a path to an end.
#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    /// Sorted by `from`.
    pub arcs: Vec<Arc>,
    first_arc: Vec<u32>,
    /// By state, the score of ending there.
    pub ends: Vec<f64>,
    /// By state, the score of the best path to an end.
    pub remaining: Vec<f64>,
    /// How the paths of one string add up.
    pub merge: Merge,
}

/// A string, its score and the edges along its best path.
pub(crate) struct Path {
    pub score: f64,
    pub edges: Vec<u32>,
}

/// A state that a prefix leads to.
#[derive(Clone, Copy)]
struct Member {
    state: State,
    /// Of all the paths there, and of the best.
    score: f64,
    best: f64,
    /// The last step of the best.
    step: u32,
}

impl Automaton {
    /// `ends` has a score for each state, minus infinity where no string ends.
    pub fn new(mut arcs: Vec<Arc>, ends: Vec<f64>, merge: Merge) -> Self {
        arcs.sort_by_key(|arc| arc.from);
        let mut remaining = ends.clone();
        for arc in arcs.iter().rev() {
            let through = arc.score + remaining[arc.to as usize];
            remaining[arc.from as usize] = remaining[arc.from as usize].max(through);
        }
        arcs.retain(|arc| remaining[arc.to as usize] > f64::NEG_INFINITY);
        let mut first_arc = vec![0; ends.len() + 1];
        arcs.iter().for_each(|arc| first_arc[arc.from as usize + 1] += 1);
        (0..ends.len()).for_each(|state| first_arc[state + 1] += first_arc[state]);
        Self { arcs, first_arc, ends, remaining, merge }
    }

    /// The prefix tree of distinct strings.
    pub fn of_strings(strings: impl Iterator<Item = (Vec<Symbol>, f64)>) -> Self {
        let (mut arcs, mut ends) = (Vec::new(), vec![f64::NEG_INFINITY]);
        let mut known = FxHashMap::default();
        for (words, score) in strings {
            let last = words.into_iter().fold(0, |from, word| {
                *known.entry((from, word)).or_insert_with(|| {
                    let to = ends.len() as State;
                    arcs.push(Arc { from, to, word: Some(word), score: 0.0, edge: NONE });
                    ends.push(f64::NEG_INFINITY);
                    to
                })
            });
            ends[last as usize] = score;
        }
        Self::new(arcs, ends, Merge::Max)
    }

    fn leaving(&self, state: State) -> &[Arc] {
        let state = state as usize;
        &self.arcs[self.first_arc[state] as usize..self.first_arc[state + 1] as usize]
    }

    fn add(&self, one: f64, other: f64) -> f64 {
        if self.merge == Merge::Sum { log_add(one, other) } else { one.max(other) }
    }

    /// Up to `k` strings, best first, of those whose prefixes are among the best `width`. Unless
    /// paths are summed, a width of `k` loses none.
    pub fn best_paths(&self, width: usize, k: usize) -> Vec<Path> {
        let mut walk = Walk {
            automaton: self,
            steps: Vec::new(),
            members: vec![None; self.ends.len()],
            pending: BinaryHeap::new(),
            moves: Vec::new(),
            strings: Vec::new(),
        };
        let mut prefixes = 0;
        walk.reach(Member { state: 0, score: 0.0, best: 0.0, step: NONE }, NONE);
        walk.close(prefixes);
        let mut width = width;
        while !walk.moves.is_empty() {
            let mut moves = std::mem::take(&mut walk.moves);
            moves.sort_by_key(|next| (next.prefix, next.word));
            let same = |a: &Move, b: &Move| (a.prefix, a.word) == (b.prefix, b.word);
            let promise = |next: &Move| next.to.score + self.remaining[next.to.state as usize];
            let best_of = |moves: &[Move]| moves.iter().map(promise).fold(f64::MIN, f64::max);
            let mut longer: Vec<_> = moves.chunk_by(same).map(|all| (best_of(all), all)).collect();
            longer.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (_, moves) in longer.into_iter().take(width) {
                prefixes += 1;
                moves.iter().for_each(|next| walk.reach(next.to, next.edge));
                walk.close(prefixes);
            }
            if walk.steps.len() + prefixes as usize > MAX_WORK {
                width = width.min(LAST_WIDTH);
            }
        }
        let Walk { steps, mut strings, .. } = walk;
        strings.sort_by(|a, b| b.score.total_cmp(&a.score));
        let path = |end: &Member| {
            let back = std::iter::successors(steps.get(end.step as usize), |step| {
                steps.get(step.before as usize)
            });
            let mut edges: Vec<u32> = back.map(|step| step.edge).collect();
            edges.reverse();
            Path { score: end.score, edges }
        };
        strings.iter().take(k).map(path).collect()
    }
}

/// After so many prefixes and steps, only the best few prefixes of each length go on.
const MAX_WORK: usize = 300_000;
const LAST_WIDTH: usize = 4;

struct Step {
    edge: u32,
    before: u32,
}

/// A prefix goes on by one arc with a word.
struct Move {
    prefix: u32,
    word: Symbol,
    edge: u32,
    to: Member,
}

struct Walk<'a> {
    automaton: &'a Automaton,
    steps: Vec<Step>,
    /// By state, for the prefix at work.
    members: Vec<Option<Member>>,
    pending: BinaryHeap<Reverse<State>>,
    moves: Vec<Move>,
    strings: Vec<Member>,
}

impl Walk<'_> {
    /// Adds paths to a state of the prefix at work. Their last arc began `edge`.
    fn reach(&mut self, mut new: Member, edge: u32) {
        let known = &mut self.members[new.state as usize];
        if edge != NONE && known.is_none_or(|old| new.best > old.best) {
            self.steps.push(Step { edge, before: new.step });
            new.step = self.steps.len() as u32 - 1;
        }
        if known.is_none() {
            self.pending.push(Reverse(new.state));
        }
        *known = Some(known.map_or(new, |old| merged(self.automaton, old, new)));
    }

    /// Follows the arcs without a word, and notes how the prefix can end or go on.
    fn close(&mut self, prefix: u32) {
        let (automaton, mut ending) = (self.automaton, None);
        while let Some(Reverse(state)) = self.pending.pop() {
            let Some(member) = self.members[state as usize].take() else { continue };
            let after = |state, score| Member {
                state,
                score: member.score + score,
                best: member.best + score,
                step: member.step,
            };
            if automaton.ends[state as usize] > f64::NEG_INFINITY {
                let end = after(state, automaton.ends[state as usize]);
                ending = Some(ending.map_or(end, |other| merged(automaton, other, end)));
            }
            for &Arc { to, word, score, edge, .. } in automaton.leaving(state) {
                match word {
                    Some(word) => {
                        self.moves.push(Move { prefix, word, edge, to: after(to, score) })
                    }
                    None => self.reach(after(to, score), edge),
                }
            }
        }
        self.strings.extend(ending);
    }
}

fn merged(automaton: &Automaton, old: Member, new: Member) -> Member {
    let score = automaton.add(old.score, new.score);
    Member { score, ..if new.best > old.best { new } else { old } }
}
