//! What cube pruning found.

use smallvec::SmallVec;

use crate::{Derivation, Edge, Forest, ForestBuilder, NodeId};

/// One way to reach an item.
pub(crate) struct Step {
    pub head: u32,
    /// The position of its coarse edge.
    pub origin: u32,
    /// Where its tails begin in the list of all tails.
    pub first_tail: u32,
    pub score: f64,
}

/// The result of [`refine`](crate::refine). Its *items* are the states that were reached, numbered
/// from 0.
pub struct Refined<'a, S> {
    pub(crate) coarse: &'a Forest,
    pub(crate) states: Vec<S>,
    pub(crate) scores: Vec<f64>,
    /// For each item, its best step.
    pub(crate) best_steps: Vec<u32>,
    pub(crate) steps: Vec<Step>,
    pub(crate) tails: Vec<u32>,
    pub(crate) goals: Vec<u32>,
}

impl<'a, S> Refined<'a, S> {
    pub(crate) fn new(coarse: &'a Forest) -> Self {
        // Most searches take about this many steps, and growing would copy the states.
        let room = (8 * coarse.nodes().len()).min(4096);
        Self {
            coarse,
            states: Vec::with_capacity(room),
            scores: Vec::with_capacity(room),
            best_steps: Vec::with_capacity(room),
            steps: Vec::with_capacity(room),
            tails: Vec::with_capacity(2 * room),
            goals: Vec::new(),
        }
    }

    fn edge(&self, step: &Step) -> &Edge {
        &self.coarse.edges()[step.origin as usize]
    }

    fn tails(&self, step: &Step) -> impl Iterator<Item = usize> + Clone {
        let tails = &self.tails[step.first_tail as usize..][..self.edge(step).arity()];
        tails.iter().map(|&tail| tail as usize)
    }

    fn best_step(&self, item: usize) -> &Step {
        &self.steps[self.best_steps[item] as usize]
    }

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
    pub fn derivation(&self, item: usize) -> Derivation {
        let step = self.best_step(item);
        let edge = self.edge(step);
        Derivation {
            edge: edge.tag,
            node: self.coarse.node_tag(edge.head()),
            children: self.tails(step).map(|tail| self.derivation(tail)).collect(),
        }
    }

    /// Spreads a weight for some items over the steps that derive them, each step by its share of
    /// the item's score, and reports each step's coarse edge, tail states and weight.
    /// After [`Merge::Sum`](crate::Merge::Sum) this gives expected counts.
    pub fn spread(&self, weights: &[(usize, f64)], mut visit: impl FnMut(&Edge, &[&S], f64)) {
        let mut mass = vec![0.0; self.states.len()];
        weights.iter().for_each(|&(item, weight)| mass[item] += weight);
        for step in self.steps.iter().rev() {
            let head = step.head as usize;
            if mass[head] == 0.0 {
                continue;
            }
            let tails = self.tails(step);
            let total = step.score + tails.clone().map(|tail| self.scores[tail]).sum::<f64>();
            let share = mass[head] * (total - self.scores[head]).exp();
            tails.clone().for_each(|tail| mass[tail] += share);
            let states: SmallVec<[&S; 4]> = tails.map(|tail| &self.states[tail]).collect();
            visit(self.edge(step), &states, share);
        }
    }

    /// All that was found below `goal`, as a forest. Its nodes keep their coarse tags, and
    /// [`Refined::step`] reads the tags of its edges.
    pub fn forest(&self, goal: usize) -> Forest {
        let mut builder = ForestBuilder::default();
        for item in 0..self.states.len() {
            builder.add_node(self.coarse.node_tag(self.edge(self.best_step(item)).head()));
        }
        for (tag, step) in (0..).zip(&self.steps) {
            builder.add_edge(step.head as NodeId, self.tails(step), tag);
        }
        builder.finish(goal).expect("every item has a derivation")
    }

    /// Every combination that was tried: the position of its coarse edge, and its own score.
    pub fn tried(&self) -> impl Iterator<Item = (usize, f64)> {
        self.steps.iter().map(|step| (step.origin as usize, step.score))
    }

    /// The coarse edge and the score behind an edge of [`Refined::forest`].
    pub fn step(&self, tag: u32) -> (&Edge, f64) {
        let step = &self.steps[tag as usize];
        (self.edge(step), step.score)
    }
}
