//! Cube pruning (Chiang 2007): splits the nodes of a forest by a state that scores depend on, such
//! as the words at a string's ends, and keeps the best states of each node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::refined::Step;
use crate::{Edge, Forest, NodeId, Refined, log_add};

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

/// Rescores `forest`, which must have no cycles. `beam` gives the work allowed at a node.
pub fn refine<'a, R: Refiner>(
    forest: &'a Forest,
    refiner: &mut R,
    merge: Merge,
    beam: impl Fn(NodeId) -> Beam,
) -> Refined<'a, R::State> {
    debug_assert!(!forest.is_cyclic());
    let mut search = Search {
        refined: Refined::new(forest),
        refiner,
        merge,
        kept: Vec::new(),
        first_kept: vec![0],
        best_scores: Vec::with_capacity(forest.nodes().len()),
        by_key: FxHashMap::default(),
        cells: BinaryHeap::new(),
        ranks: Vec::new(),
    };
    for node in forest.nodes() {
        search.fill(node, beam(node));
    }
    search.refined.goals = search.items(forest.root()).to_vec();
    search.refined
}

/// An edge with a rank chosen for each tail. The greatest is the best, and the earliest of equals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    score: OrderedScore,
    edge: Reverse<u32>,
    /// Where its ranks begin in the search's list. All corners share the zeros at the start.
    first_rank: Reverse<u32>,
}

/// The bits of a score, arranged so that integers compare as the scores do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OrderedScore(i64);

impl OrderedScore {
    fn flipped(bits: i64) -> i64 {
        bits ^ ((bits >> 63) as u64 >> 1) as i64
    }

    fn new(score: f64) -> Self {
        Self(Self::flipped(score.to_bits() as i64))
    }

    fn get(self) -> f64 {
        f64::from_bits(Self::flipped(self.0) as u64)
    }
}

struct Search<'a, 'r, R: Refiner> {
    refined: Refined<'a, R::State>,
    refiner: &'r mut R,
    merge: Merge,
    /// The surviving items of each finished node, best first.
    kept: Vec<u32>,
    first_kept: Vec<usize>,
    /// For each finished node, the score of its best item; NaN if it has none.
    best_scores: Vec<f64>,
    /// The items of the node at work, each with the score of its best step.
    by_key: FxHashMap<R::Key, (u32, f64)>,
    cells: BinaryHeap<Cell>,
    ranks: Vec<u32>,
}

impl<R: Refiner> Search<'_, '_, R> {
    fn items(&self, node: NodeId) -> &[u32] {
        &self.kept[self.first_kept[node]..self.first_kept[node + 1]]
    }

    /// Finds the items of `node`.
    fn fill(&mut self, node: NodeId, beam: Beam) {
        let first_item = self.refined.states.len() as u32;
        let mut best = f64::NEG_INFINITY;
        if beam.margin >= 0.0 {
            self.start(node);
            for pops in (0..beam.pops).rev() {
                let Some(cell) = self.cells.pop() else { break };
                if cell.score.get() < best - beam.margin {
                    break;
                }
                best = best.max(self.try_cell(cell));
                if pops > 0 {
                    self.add_neighbours(cell);
                }
            }
        }

        let (start, scores) = (self.kept.len(), &self.refined.scores);
        let found = first_item..self.refined.states.len() as u32;
        self.kept.extend(found.filter(|&item| scores[item as usize] >= best - beam.margin));
        self.kept[start..].sort_by(|&a, &b| scores[b as usize].total_cmp(&scores[a as usize]));
        self.kept.truncate(start.saturating_add(beam.width));
        self.first_kept.push(self.kept.len());
        self.best_scores.push(self.kept.get(start).map_or(f64::NAN, |&item| scores[item as usize]));
    }

    /// Offers the corner of each edge's cube.
    fn start(&mut self, node: NodeId) {
        let forest = self.refined.coarse;
        let mut cells = std::mem::take(&mut self.cells).into_vec();
        cells.clear();
        let mut widest = 0;
        for (index, edge) in forest.incoming_range(node).zip(forest.incoming(node)) {
            let below: f64 = edge.tails().map(|tail| self.best_scores[tail]).sum();
            if !below.is_nan() {
                let score = OrderedScore::new(self.refiner.estimate(edge) + below);
                cells.push(Cell { score, edge: Reverse(index as u32), first_rank: Reverse(0) });
                widest = widest.max(edge.arity());
            }
        }
        self.cells = cells.into();
        self.ranks.clear();
        self.ranks.resize(widest, 0);
        self.by_key.clear();
    }

    /// Raises only ranks from the last raised one on, which reaches each cell from one other.
    fn add_neighbours(&mut self, cell: Cell) {
        let edge = &self.refined.coarse.edges()[cell.edge.0 as usize];
        let own = cell.first_rank.0 as usize..cell.first_rank.0 as usize + edge.arity();
        let last_raised = self.ranks[own.clone()].iter().rposition(|&rank| rank > 0);
        for position in last_raised.unwrap_or(0)..edge.arity() {
            let rank = self.ranks[own.start + position] as usize;
            let [old, new, ..] = self.items(edge.tail(position))[rank..] else { continue };
            let change = self.refined.scores[new as usize] - self.refined.scores[old as usize];
            let first_rank = self.ranks.len();
            for index in own.clone() {
                self.ranks.push(self.ranks[index] + u32::from(index == own.start + position));
            }
            let score = OrderedScore::new(cell.score.get() + change);
            self.cells.push(Cell { score, first_rank: Reverse(first_rank as u32), ..cell });
        }
    }

    /// Scores one combination and files it under its state. Returns its total.
    fn try_cell(&mut self, cell: Cell) -> f64 {
        let refined = &mut self.refined;
        let edge = &refined.coarse.edges()[cell.edge.0 as usize];
        let first_tail = refined.tails.len();
        let mut below = 0.0;
        let applied = {
            let mut states: SmallVec<[_; 4]> = SmallVec::new();
            for (tail, &rank) in edge.tails().zip(&self.ranks[cell.first_rank.0 as usize..]) {
                let item = self.kept[self.first_kept[tail] + rank as usize];
                refined.tails.push(item);
                states.push(&refined.states[item as usize]);
                below += refined.scores[item as usize];
            }
            self.refiner.apply(edge, &states)
        };
        let Some((state, score)) = applied else {
            refined.tails.truncate(first_tail);
            return f64::NEG_INFINITY;
        };
        let (total, step) = (score + below, refined.steps.len() as u32);
        let head = match self.by_key.entry(self.refiner.key(&state)) {
            Entry::Vacant(entry) => {
                refined.best_steps.push(step);
                refined.scores.push(total);
                refined.states.push(state);
                entry.insert((refined.states.len() as u32 - 1, total)).0
            }
            Entry::Occupied(entry) => {
                let (item, best) = entry.into_mut();
                if total > *best {
                    *best = total;
                    refined.best_steps[*item as usize] = step;
                }
                let merged = &mut refined.scores[*item as usize];
                *merged = if self.merge == Merge::Sum { log_add(*merged, total) } else { *best };
                *item
            }
        };
        let (origin, first_tail) = (cell.edge.0, first_tail as u32);
        refined.steps.push(Step { head, origin, first_tail, score });
        total
    }
}
