//! Cube pruning (Chiang 2007): splits the nodes of a forest by a state that scores depend on, such
//! as the words at a string's ends, and keeps the best states of each node.

use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::kbest::Choice;
use crate::{Edge, Forest, ForestBuilder, NodeId, Tails, log_add};

/// A model whose score for an edge depends on what was derived below it.
pub trait Refiner {
    type State;
    /// States with equal keys are merged, and the first stands for all.
    type Key: Hash + Eq;

    /// A guess at the edge's score before its tails are known. It only orders the search.
    fn estimate(&self, edge: &Edge) -> f64;

    /// The state of the head and the edge's own score, or `None` to forbid the combination.
    fn apply(&mut self, edge: &Edge, tails: &[&Self::State]) -> Option<(Self::State, f64)>;

    fn key(&self, state: &Self::State) -> Self::Key;
}

/// How the derivations of one state add up to its score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Merge {
    Max,
    Sum,
}

/// The work allowed at each node.
#[derive(Clone, Copy, Debug)]
pub struct Beam {
    /// Combinations tried.
    pub pops: usize,
    /// States kept.
    pub width: usize,
    /// How far below the node's best state a state or an estimate may be. If it is negative, the
    /// node is left out.
    pub margin: f64,
}

impl Beam {
    pub const UNLIMITED: Self = Self { pops: usize::MAX, width: usize::MAX, margin: f64::INFINITY };
}

struct Step {
    head: u32,
    origin: u32,
    tails: Tails,
    score: f64,
}

/// The result of [`refine`]. Its *items* are the states that were reached, numbered from 0.
pub struct Refined<'a, S> {
    coarse: &'a Forest,
    states: Vec<S>,
    scores: Vec<f64>,
    /// For each item, the coarse node that it splits and its best step.
    origins: Vec<(u32, u32)>,
    steps: Vec<Step>,
    goals: Vec<u32>,
}

/// Rescores `forest`, which must have no cycles. `beam` gives the work allowed at a node.
pub fn refine<'a, R: Refiner>(
    forest: &'a Forest,
    refiner: &mut R,
    merge: Merge,
    beam: impl Fn(NodeId) -> Beam,
) -> Refined<'a, R::State> {
    debug_assert!(!forest.is_cyclic());
    let mut search = Search {
        refined: Refined {
            coarse: forest,
            states: Vec::new(),
            scores: Vec::new(),
            origins: Vec::new(),
            steps: Vec::new(),
            goals: Vec::new(),
        },
        refiner,
        merge,
        kept: Vec::new(),
        first_kept: vec![0],
        by_key: FxHashMap::default(),
    };
    let mut heap = Vec::new();
    for node in forest.nodes() {
        heap = search.fill(node, beam(node), heap);
    }
    search.refined.goals = search.items(forest.root()).to_vec();
    search.refined
}

struct Search<'a, 'r, R: Refiner> {
    refined: Refined<'a, R::State>,
    refiner: &'r mut R,
    merge: Merge,
    /// The surviving items of each finished node, best first.
    kept: Vec<u32>,
    first_kept: Vec<usize>,
    /// The items of the node at work, each with the score of its best step.
    by_key: FxHashMap<R::Key, (u32, f64)>,
}

impl<R: Refiner> Search<'_, '_, R> {
    fn items(&self, node: NodeId) -> &[u32] {
        &self.kept[self.first_kept[node]..self.first_kept[node + 1]]
    }

    fn score_at(&self, node: NodeId, rank: u32) -> Option<f64> {
        self.items(node).get(rank as usize).map(|&item| self.refined.scores[item as usize])
    }

    /// Finds the items of `node`. The heap's storage is handed from call to call.
    fn fill(&mut self, node: NodeId, beam: Beam, mut storage: Vec<Choice>) -> Vec<Choice> {
        let forest = self.refined.coarse;
        storage.clear();
        for index in
            forest.incoming_range(node).take(if beam.margin < 0.0 { 0 } else { usize::MAX })
        {
            let edge = &forest.edges()[index];
            if let Some(below) = edge.tails().map(|t| self.score_at(t, 0)).sum::<Option<f64>>() {
                storage.push(Choice::corner(
                    self.refiner.estimate(edge) + below,
                    index,
                    edge.arity(),
                ));
            }
        }
        let mut heap = BinaryHeap::from(storage);
        let first_item = self.refined.states.len() as u32;
        let mut best = f64::NEG_INFINITY;
        self.by_key.clear();
        for _ in 0..beam.pops {
            let Some(choice) = heap.pop().filter(|c| c.score >= best - beam.margin) else { break };
            best = best.max(self.try_choice(&choice));
            let edge = &forest.edges()[choice.edge as usize];
            for position in choice.open_positions() {
                let (tail, rank) = (edge.tail(position), choice.ranks[position]);
                if let (Some(old), Some(new)) =
                    (self.score_at(tail, rank), self.score_at(tail, rank + 1))
                {
                    let mut next = choice.clone();
                    next.ranks[position] += 1;
                    next.score += new - old;
                    heap.push(next);
                }
            }
        }

        let (start, scores) = (self.kept.len(), &self.refined.scores);
        let found = first_item..self.refined.states.len() as u32;
        self.kept.extend(found.filter(|&item| scores[item as usize] >= best - beam.margin));
        self.kept[start..].sort_by(|&a, &b| scores[b as usize].total_cmp(&scores[a as usize]));
        self.kept.truncate(start.saturating_add(beam.width));
        self.first_kept.push(self.kept.len());
        heap.into_vec()
    }

    /// Scores one combination, files it under its state and returns its total score.
    fn try_choice(&mut self, choice: &Choice) -> f64 {
        let edge = &self.refined.coarse.edges()[choice.edge as usize];
        let chosen = edge.tails().zip(&choice.ranks);
        let tails: Tails = chosen.map(|(tail, &rank)| self.items(tail)[rank as usize]).collect();
        let refined = &mut self.refined;
        let applied = {
            let states: SmallVec<[_; 4]> =
                tails.iter().map(|&t| &refined.states[t as usize]).collect();
            self.refiner.apply(edge, &states)
        };
        let Some((state, score)) = applied else { return f64::NEG_INFINITY };
        let total = score + tails.iter().map(|&tail| refined.scores[tail as usize]).sum::<f64>();
        let step = refined.steps.len() as u32;
        let head = match self.by_key.entry(self.refiner.key(&state)) {
            Entry::Vacant(entry) => {
                refined.origins.push((edge.head() as u32, step));
                refined.scores.push(total);
                refined.states.push(state);
                entry.insert((refined.states.len() as u32 - 1, total)).0
            }
            Entry::Occupied(entry) => {
                let (item, best) = entry.into_mut();
                if total > *best {
                    *best = total;
                    refined.origins[*item as usize].1 = step;
                }
                let merged = &mut refined.scores[*item as usize];
                *merged = if self.merge == Merge::Sum { log_add(*merged, total) } else { *best };
                *item
            }
        };
        refined.steps.push(Step { head, origin: choice.edge, tails, score });
        total
    }
}

impl<S> Refined<'_, S> {
    /// The items of the root, best first.
    pub fn goals(&self) -> impl ExactSizeIterator<Item = usize> {
        self.goals.iter().map(|&item| item as usize)
    }

    pub fn state(&self, item: usize) -> &S {
        &self.states[item]
    }

    /// The merged score of the item's derivations.
    pub fn score(&self, item: usize) -> f64 {
        self.scores[item]
    }

    /// The derivation of `item` that takes the best step everywhere, in the coarse forest's tags.
    pub fn derivation(&self, item: usize) -> crate::Derivation {
        let (node, step) = self.origins[item];
        let step = &self.steps[step as usize];
        crate::Derivation {
            edge: self.coarse.edges()[step.origin as usize].tag,
            node: self.coarse.node_tag(node as NodeId),
            children: step.tails.iter().map(|&tail| self.derivation(tail as usize)).collect(),
        }
    }

    /// Spreads a weight for some items over the steps that derive them, each step by its share of
    /// the item's score, and reports each step's coarse edge, tail states and weight.
    /// After [`Merge::Sum`] this gives expected counts.
    pub fn spread(&self, weights: &[(usize, f64)], mut visit: impl FnMut(&Edge, &[&S], f64)) {
        let mut mass = vec![0.0; self.states.len()];
        weights.iter().for_each(|&(item, weight)| mass[item] += weight);
        for step in self.steps.iter().rev() {
            let head = step.head as usize;
            if mass[head] == 0.0 {
                continue;
            }
            let tails = step.tails.iter().map(|&tail| tail as usize);
            let total = step.score + tails.clone().map(|tail| self.scores[tail]).sum::<f64>();
            let share = mass[head] * (total - self.scores[head]).exp();
            tails.clone().for_each(|tail| mass[tail] += share);
            let states: SmallVec<[&S; 4]> = tails.map(|tail| &self.states[tail]).collect();
            visit(&self.coarse.edges()[step.origin as usize], &states, share);
        }
    }

    /// All that was found below `goal`, as a forest. Its nodes keep their coarse tags, and
    /// [`Refined::step`] reads the tags of its edges.
    pub fn forest(&self, goal: usize) -> Forest {
        let mut builder = ForestBuilder::default();
        for &(node, _) in &self.origins {
            builder.add_node(self.coarse.node_tag(node as NodeId));
        }
        for (tag, step) in (0..).zip(&self.steps) {
            builder.add_edge(step.head as NodeId, step.tails.iter().map(|&t| t as NodeId), tag);
        }
        builder.finish(goal).expect("every item has a derivation")
    }

    /// The coarse edge and the score behind an edge of [`Refined::forest`].
    pub fn step(&self, tag: u32) -> (&Edge, f64) {
        let step = &self.steps[tag as usize];
        (&self.coarse.edges()[step.origin as usize], step.score)
    }
}
