//! Lazy k-best derivations: algorithm 3 of Huang and Chiang (2005), with the duplicate filter of
//! Huang, Knight and Joshi (2006).

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::{Edge, Forest, NodeId};

/// A derivation tree. Children stand in the order of the edge's tails.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Derivation {
    /// The tag of the edge at the top.
    pub edge: u32,
    /// The tag of the node that it derives.
    pub node: u32,
    pub children: Vec<Derivation>,
}

impl Derivation {
    /// Every subtree, parents first.
    pub fn steps(&self) -> impl Iterator<Item = &Derivation> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let step = pending.pop()?;
            pending.extend(step.children.iter().rev());
            Some(step)
        })
    }
}

/// An edge with a rank chosen for each tail: a cell of that edge's cube.
#[derive(Clone, Debug)]
struct Choice {
    score: f64,
    edge: u32,
    ranks: SmallVec<[u32; 4]>,
}

impl Choice {
    fn corner(score: f64, edge: usize, arity: usize) -> Self {
        Self { score, edge: edge as u32, ranks: SmallVec::from_elem(0, arity) }
    }

    /// The tails whose rank may go up next. This reaches each cell from exactly one other.
    fn open_positions(&self) -> std::ops::Range<usize> {
        self.ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..self.ranks.len()
    }
}

impl Ord for Choice {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.score.total_cmp(&other.score))
            .then_with(|| (other.edge, &other.ranks).cmp(&(self.edge, &self.ranks)))
    }
}

impl PartialOrd for Choice {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Choice {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Choice {}

struct Frontier<V> {
    found: Vec<(Choice, V)>,
    seen: FxHashSet<V>,
    candidates: BinaryHeap<Choice>,
    /// The last choice taken, whose successors are not yet candidates.
    unexpanded: Option<Choice>,
    started: bool,
    busy: bool,
}

type Evaluate<'a, V> = Box<dyn FnMut(&Edge, &[&V]) -> V + 'a>;

/// Yields `(score, derivation)`, best first. Cycles are fine as long as none raises the score.
pub struct KBest<'a, V = ()> {
    forest: &'a Forest,
    scores: Vec<f64>,
    /// For each node, its best score and the edge that gives it.
    best: Vec<(f64, usize)>,
    frontiers: Vec<Frontier<V>>,
    evaluate: Evaluate<'a, V>,
    distinct: bool,
    bounded: bool,
    next_rank: usize,
    /// The choices that may still be taken beyond the best of each node.
    work_left: usize,
}

impl<'a> KBest<'a> {
    pub fn new(forest: &'a Forest, score: impl Fn(&Edge) -> f64) -> Self {
        Self::valued(forest, score, |_, _| ())
    }
}

impl<'a, V: Clone + Hash + Eq> KBest<'a, V> {
    /// Yields every derivation, and keeps a value for each as [`KBest::distinct`] does.
    pub fn valued(
        forest: &'a Forest,
        score: impl Fn(&Edge) -> f64,
        evaluate: impl FnMut(&Edge, &[&V]) -> V + 'a,
    ) -> Self {
        Self { distinct: false, ..Self::distinct(forest, score, evaluate) }
    }

    /// Yields only the best derivation of each value, where `evaluate` gives an edge's value from
    /// the values of its tails.
    pub fn distinct(
        forest: &'a Forest,
        score: impl Fn(&Edge) -> f64,
        evaluate: impl FnMut(&Edge, &[&V]) -> V + 'a,
    ) -> Self {
        let scores: Vec<f64> = forest.edges().iter().map(score).collect();
        let frontier = |_| Frontier {
            found: Vec::new(),
            seen: FxHashSet::default(),
            candidates: BinaryHeap::new(),
            unexpanded: None,
            started: false,
            busy: false,
        };
        let (best, bounded) = best_edges(forest, &scores);
        Self {
            forest,
            best,
            bounded,
            scores,
            frontiers: forest.nodes().map(frontier).collect(),
            evaluate: Box::new(evaluate),
            distinct: true,
            next_rank: 0,
            work_left: usize::MAX,
        }
    }

    /// Ends the list after so many choices, since skipping duplicates can take any number.
    pub fn within(self, work: usize) -> Self {
        Self { work_left: work, ..self }
    }

    /// Whether no cycle raises the score. If one does, there is no best derivation.
    pub fn is_bounded(&self) -> bool {
        self.bounded
    }

    /// The derivation of `node` at `rank`, counted from 0, with its score and value.
    pub fn get(&mut self, node: NodeId, rank: usize) -> Option<(f64, Derivation, &V)> {
        let score = self.reach(node, rank)?;
        Some((score, self.tree(node, rank), &self.frontiers[node].found[rank].1))
    }

    /// The value of the derivation of `node` at `rank`, without building its tree.
    pub fn value(&mut self, node: NodeId, rank: usize) -> Option<&V> {
        self.reach(node, rank)?;
        Some(&self.frontiers[node].found[rank].1)
    }

    fn tree(&self, node: NodeId, rank: usize) -> Derivation {
        let choice = &self.frontiers[node].found[rank].0;
        let edge = &self.forest.edges()[choice.edge as usize];
        let children = edge.tails().zip(&choice.ranks);
        Derivation {
            edge: edge.tag,
            node: self.forest.node_tag(node),
            children: children.map(|(tail, &rank)| self.tree(tail, rank as usize)).collect(),
        }
    }

    fn reach(&mut self, node: NodeId, rank: usize) -> Option<f64> {
        while self.frontiers[node].found.len() <= rank {
            // Only skipping duplicates around a cycle comes back to a node that is at work.
            if std::mem::replace(&mut self.frontiers[node].busy, true) {
                return None;
            }
            let advanced = self.advance(node);
            self.frontiers[node].busy = false;
            advanced?;
        }
        Some(self.frontiers[node].found[rank].0.score)
    }

    /// Takes the next choice at `node`, and records it unless its value is a duplicate.
    fn advance(&mut self, node: NodeId) -> Option<()> {
        let choice = self.next_choice(node)?;
        let edge = &self.forest.edges()[choice.edge as usize];
        for (tail, &rank) in edge.tails().zip(&choice.ranks) {
            self.reach(tail, rank as usize)?;
        }
        let value = {
            let chosen = edge.tails().zip(&choice.ranks);
            let values: SmallVec<[&V; 4]> =
                chosen.map(|(tail, &rank)| &self.frontiers[tail].found[rank as usize].1).collect();
            (self.evaluate)(edge, &values)
        };
        let frontier = &mut self.frontiers[node];
        if !self.distinct || frontier.seen.insert(value.clone()) {
            frontier.found.push((choice.clone(), value));
        }
        frontier.unexpanded = Some(choice);
        Some(())
    }

    fn next_choice(&mut self, node: NodeId) -> Option<Choice> {
        let forest = self.forest;
        let (best_score, best_edge) = self.best[node];
        if self.frontiers[node].found.is_empty() {
            return Some(Choice::corner(best_score, best_edge, forest.edges()[best_edge].arity()));
        }
        self.work_left = self.work_left.checked_sub(1)?;
        if !std::mem::replace(&mut self.frontiers[node].started, true) {
            let corners = forest.incoming_range(node).filter(|&e| e != best_edge).map(|index| {
                let edge = &forest.edges()[index];
                let below: f64 = edge.tails().map(|tail| self.best[tail].0).sum();
                Choice::corner(self.scores[index] + below, index, edge.arity())
            });
            self.frontiers[node].candidates = corners.collect();
        }
        if let Some(last) = self.frontiers[node].unexpanded.take() {
            let edge = &forest.edges()[last.edge as usize];
            for position in last.open_positions() {
                let mut next = last.clone();
                next.ranks[position] += 1;
                let chosen = edge.tails().zip(&next.ranks);
                let below: Option<f64> =
                    chosen.map(|(t, &rank)| self.reach(t, rank as usize)).sum();
                if let Some(below) = below {
                    next.score = self.scores[last.edge as usize] + below;
                    self.frontiers[node].candidates.push(next);
                }
            }
        }
        self.frontiers[node].candidates.pop()
    }
}

impl<V: Clone + Hash + Eq> Iterator for KBest<'_, V> {
    type Item = (f64, Derivation);

    fn next(&mut self) -> Option<Self::Item> {
        if !self.bounded {
            return None;
        }
        self.next_rank += 1;
        let (score, derivation, _) = self.get(self.forest.root(), self.next_rank - 1)?;
        Some((score, derivation))
    }
}

/// Bellman-Ford, which takes one sweep where there are no cycles. Also says whether it settled.
fn best_edges(forest: &Forest, scores: &[f64]) -> (Vec<(f64, usize)>, bool) {
    let mut best: Vec<Option<(f64, usize)>> = vec![None; forest.nodes().len()];
    let mut settled = false;
    for _ in 0..=forest.nodes().len() {
        let mut changed = false;
        for (index, edge) in forest.edges().iter().enumerate() {
            let below: Option<f64> = edge.tails().map(|tail| Some(best[tail]?.0)).sum();
            let Some(score) = below.map(|below| scores[index] + below) else { continue };
            // Rounding must not make a cycle of weight one look like a gain.
            let slack = if forest.is_cyclic() { 1e-12 * (1.0 + score.abs()) } else { 0.0 };
            if best[edge.head()].is_none_or(|(known, _)| score > known + slack) {
                best[edge.head()] = Some((score, index));
                changed = true;
            }
        }
        settled = !changed || !forest.is_cyclic();
        if settled {
            break;
        }
    }
    // A cycle with several tails doubles its gain in each sweep, and so reaches infinity.
    let bounded = settled && best.iter().flatten().all(|&(score, _)| score < f64::INFINITY);
    (best.into_iter().map(|best| best.expect("every node has a derivation")).collect(), bounded)
}
