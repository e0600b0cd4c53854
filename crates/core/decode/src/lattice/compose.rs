//! Composes the network with the language model, one word at a time and under a beam.
//!
//! A state of the result is an item of the network in a *history*: the state of the model and the
//! bonuses that were paid. So no path has a bonus twice, and its weight is its true score. The model
//! is applied state by state, as back-off written as empty arcs would give wrong scores.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use semtrans_forest::{Beam, Merge};
use semtrans_graph::Symbol;

use super::network::{Item, Network, Next};
use crate::automaton::{Arc, Automaton, NONE, State};
use crate::estimate::Estimate;
use crate::{Bonuses, LanguageModel};

/// The beam is narrowed so that the automaton has about this many arcs at most.
const MAX_ARCS: usize = 100_000;
/// After so many edges and choices were looked at, the search only follows its best path.
const MAX_WORK: usize = 400_000;
/// The share of the margin by which context may raise a score above its estimate.
const SURPRISE: f64 = 0.15;
const GREEDY: Beam = Beam { pops: 1, width: 1, margin: 0.0 };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct History<S> {
    context: S,
    paid: Bonuses,
}

/// An arc whose end is not yet a state.
#[derive(Clone, Copy)]
struct Arrival {
    arc: Arc,
    /// Its number in the next layer.
    history: u32,
    item: Item,
    /// Of the best path up to the end of the arc, and of that with the estimate of the rest.
    forward: f64,
    total: f64,
}

/// A state that is being left.
#[derive(Clone, Copy)]
struct Place {
    state: State,
    forward: f64,
}

struct Composer<'a, M: LanguageModel> {
    network: Network<'a, M>,
    model: &'a M,
    beam: Beam,
    arcs: Vec<Arc>,
    ends: Vec<f64>,
    best_end: f64,

    /// The history at work, and for each word that it has met its score and the next history.
    history: History<M::State>,
    steps: FxHashMap<Option<Symbol>, (f64, u32)>,
    /// Arcs without a word to the ends of edges, by the edge's head. Lower nodes lead to higher.
    completions: BinaryHeap<Reverse<(u32, Item, u32)>>,
    completing: Vec<(Arc, f64)>,

    /// The next layer: its histories with their best totals, and the arcs into them.
    histories: Vec<(History<M::State>, f64)>,
    history_numbers: FxHashMap<History<M::State>, u32>,
    arrivals: Vec<Arrival>,
    /// No total below this will be kept.
    floor: f64,
    surprise: f64,
}

pub fn compose<M: LanguageModel>(
    mut network: Network<M>,
    model: &M,
    beam: Beam,
    merge: Merge,
) -> Automaton {
    let pops = beam.pops.min(MAX_ARCS / network.expected_length().max(1)).max(1);
    network.margin = beam.margin;
    let mut composer = Composer {
        network,
        model,
        beam: Beam { pops, ..beam },
        arcs: Vec::with_capacity(1024),
        ends: vec![f64::NEG_INFINITY],
        best_end: f64::NEG_INFINITY,
        history: History { context: model.begin(), paid: 0 },
        steps: FxHashMap::default(),
        completions: BinaryHeap::new(),
        completing: Vec::new(),
        histories: Vec::new(),
        history_numbers: FxHashMap::default(),
        arrivals: Vec::new(),
        floor: f64::NEG_INFINITY,
        surprise: beam.margin * SURPRISE,
    };
    let sentence = composer.network.start();
    composer.enter(Place { state: 0, forward: 0.0 }, sentence);
    while !composer.arrivals.is_empty() {
        composer.advance();
    }
    Automaton::new(composer.arcs, composer.ends, merge)
}

impl<M: LanguageModel> Composer<'_, M> {
    /// Makes states of the best arrivals, and finds the arcs that leave them.
    fn advance(&mut self) {
        let arrivals = self.survivors();
        let histories = std::mem::take(&mut self.histories);
        self.history_numbers.clear();
        if self.network.work > MAX_WORK {
            (self.beam, self.network.margin, self.surprise) = (GREEDY, 0.0, 0.0);
        }
        self.floor = self.best_end - self.beam.margin;
        for group in arrivals.chunk_by(|a, b| a.history == b.history) {
            self.history = histories[group[0].history as usize].0;
            self.steps.clear();
            let mut states: Vec<&[Arrival]> = group.chunk_by(|a, b| a.item == b.item).collect();
            states.sort_by(|a, b| b[0].total.total_cmp(&a[0].total));
            for same in states {
                let item = same[0].item;
                if let Next::End(_) = self.network.next(item) {
                    same.iter().for_each(|each| self.follow(each.arc, each.forward, item));
                } else {
                    let place = self.add_state(same.iter().map(|each| (each.arc, each.forward)));
                    self.say_next(place, item);
                }
            }
            self.complete();
            self.raise_floor();
        }
    }

    /// The arrivals within the beam, by history with the best first, and then by item.
    fn survivors(&mut self) -> Vec<Arrival> {
        let mut order: Vec<usize> = (0..self.histories.len()).collect();
        order.sort_by(|&a, &b| self.histories[b].1.total_cmp(&self.histories[a].1));
        let mut ranks = vec![0; order.len()];
        order.into_iter().enumerate().for_each(|(rank, history)| ranks[history] = rank);
        let rank = |arrival: &Arrival| ranks[arrival.history as usize];
        let (floor, width) = (self.floor, self.beam.width);
        self.arrivals.retain(|each| each.total >= floor && rank(each) < width);
        self.keep_best_arrivals();
        let mut arrivals = std::mem::take(&mut self.arrivals);
        let by_total = |a: &Arrival, b: &Arrival| b.total.total_cmp(&a.total);
        arrivals.sort_by(|a, b| (rank(a), a.item).cmp(&(rank(b), b.item)).then(by_total(a, b)));
        arrivals
    }

    /// What cannot be among the best histories need not be looked at.
    fn raise_floor(&mut self) {
        if self.histories.len() > self.beam.width {
            let mut totals: Vec<f64> = self.histories.iter().map(|history| history.1).collect();
            let last = totals.select_nth_unstable_by(self.beam.width - 1, |a, b| b.total_cmp(a)).1;
            self.floor = self.floor.max(*last);
        }
    }

    fn add_state(&mut self, arcs: impl Iterator<Item = (Arc, f64)>) -> Place {
        let mut place = Place { state: self.ends.len() as State, forward: f64::NEG_INFINITY };
        self.ends.push(f64::NEG_INFINITY);
        for (arc, forward) in arcs {
            self.arcs.push(Arc { to: place.state, ..arc });
            place.forward = place.forward.max(forward);
        }
        place
    }

    /// Leaves a state whose item is not at the end of its edge.
    fn say_next(&mut self, from: Place, item: Item) {
        // One word may take all the work that there is.
        if self.network.work > MAX_WORK && !self.arrivals.is_empty() {
            return;
        }
        match self.network.next(item) {
            Next::Word(word) => {
                let item = self.network.advanced(item);
                self.say(from, Some(word), (NONE, 0.0), (item, self.network.rest(item)));
            }
            Next::Call(goal) => {
                let call = self.network.call(item, goal);
                self.enter(from, call);
            }
            Next::End(_) => unreachable!("ends are completed in order"),
        }
    }

    /// The best total that a choice which promises nothing could reach.
    fn base(&self, from: Place, call: u32) -> f64 {
        let paid = Estimate { score: from.forward, bonuses: self.history.paid };
        paid.and(self.network.after_call(call), self.model).score
    }

    /// Says each first word of a call.
    fn enter(&mut self, from: Place, call: u32) {
        let base = self.base(from, call) + self.surprise;
        for number in self.network.starts(call) {
            let choice = self.network.choice(number);
            if base + choice.promise < self.floor {
                break;
            }
            let (score, word) = self.network.opening(choice);
            let to = self.network.take(choice, call);
            self.say(from, word, (choice.edge, score), to);
        }
    }

    /// An arc into the next layer. An edge without pieces takes one too, which has no word.
    fn say(
        &mut self,
        from: Place,
        word: Option<Symbol>,
        (edge, rule_score): (u32, f64),
        (item, rest): (Item, Estimate),
    ) {
        self.network.work += 1;
        let (word_score, history) = self.step(word);
        let (History { paid, .. }, best) = &mut self.histories[history as usize];
        let score = rule_score + word_score;
        let forward = from.forward + score;
        let total = Estimate { score: forward, bonuses: *paid }.and(rest, self.model).score;
        if total >= self.floor {
            *best = best.max(total);
            self.floor = self.floor.max(total - self.beam.margin);
            let arc = Arc { from: from.state, to: NONE, word, score, edge };
            self.arrivals.push(Arrival { arc, history, item, forward, total });
            if self.arrivals.len() / 2 > self.beam.pops {
                self.keep_best_arrivals();
            }
        }
    }

    fn keep_best_arrivals(&mut self) {
        if self.arrivals.len() > self.beam.pops {
            let by_total = |a: &Arrival, b: &Arrival| b.total.total_cmp(&a.total);
            let last = self.arrivals.select_nth_unstable_by(self.beam.pops - 1, by_total).1;
            self.floor = self.floor.max(last.total);
            self.arrivals.truncate(self.beam.pops);
        }
    }

    fn step(&mut self, word: Option<Symbol>) -> (f64, u32) {
        *self.steps.entry(word).or_insert_with(|| {
            let History { context, paid } = self.history;
            let (score, context, bonuses) =
                word.map_or((0.0, context, 0), |word| self.model.step(context, word));
            let next = History { context, paid: paid | bonuses };
            let number = *self.history_numbers.entry(next).or_insert_with(|| {
                self.histories.push((next, f64::NEG_INFINITY));
                self.histories.len() as u32 - 1
            });
            (score - self.model.worth(paid & bonuses), number)
        })
    }

    /// Takes an arc to an item of the history at work.
    fn follow(&mut self, arc: Arc, forward: f64, mut item: Item) {
        while let Some(Some(back)) = self.network.returned(item) {
            item = back;
        }
        // Items within an edge lead only to the next layer, so they come last.
        let order = match self.network.next(item) {
            Next::End(head) => head,
            _ => NONE,
        };
        self.completions.push(Reverse((order, item, self.completing.len() as u32)));
        self.completing.push((arc, forward));
    }

    /// Goes on from the ends of edges, until each path needs a word or ends the sentence.
    fn complete(&mut self) {
        let mut arcs = Vec::new();
        while let Some(Reverse((order, item, number))) = self.completions.pop() {
            arcs.push(self.completing[number as usize]);
            if self.completions.peek().is_some_and(|Reverse(next)| next.1 == item) {
                continue;
            }
            let place = self.add_state(arcs.drain(..));
            if order == NONE {
                self.say_next(place, item);
            } else if self.network.returned(item).is_some() {
                let score = self.model.end(self.history.context);
                self.ends[place.state as usize] = score;
                self.best_end = self.best_end.max(place.forward + score);
            } else {
                self.continue_above(place, item);
            }
        }
        self.completing.clear();
    }

    /// Begins each edge that starts with the node that `item` has just said.
    fn continue_above(&mut self, from: Place, item: Item) {
        let (call, choices) = self.network.continuations(item);
        let (base, mut best) = (self.base(from, call), f64::NEG_INFINITY);
        for number in choices.take(self.beam.pops) {
            let choice = self.network.choice(number);
            let floor = self.floor.max(best - self.beam.margin) - self.surprise;
            if base + choice.promise < floor {
                break;
            }
            self.network.work += 1;
            let ((score, _), (item, rest)) =
                (self.network.opening(choice), self.network.take(choice, call));
            let forward = from.forward + score;
            let paid = Estimate { score: forward, bonuses: self.history.paid };
            let total = paid.and(rest, self.model).score;
            if total >= floor {
                best = best.max(total);
                let arc = Arc { from: from.state, to: NONE, word: None, score, edge: choice.edge };
                self.follow(arc, forward, item);
            }
        }
    }
}
