//! The scores of the parts of one sentence. Each group of features is scored once.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use semtrans_graph::{Graph, Symbol};

use super::Analyser;
use super::parts::{Part, Parts};
use crate::lexicon::Tokens;

pub struct Scores<'a> {
    pub parts: Parts<'a>,
    known: RefCell<FxHashMap<u64, f32>>,
    /// By the key of a step's last part, the sum over its parts.
    known_steps: RefCell<FxHashMap<u64, f32>>,
}

impl<'a> Scores<'a> {
    /// `own_counts` are left out of the rules' counts, sorted by rule; infinity forbids a rule.
    pub fn new(analyser: &'a Analyser, tokens: &'a Tokens, own_counts: &'a [(u32, f32)]) -> Self {
        let table = || RefCell::new(FxHashMap::with_capacity_and_hasher(400, Default::default()));
        Self {
            parts: Parts::new(analyser, tokens, own_counts),
            known: table(),
            known_steps: table(),
        }
    }

    fn weigh(&self, part: Part) -> f32 {
        let mut score = self.parts.prior(part);
        let weights = &self.parts.analyser.weights;
        self.parts.features(part, &mut |feature, value| score += value * weights.get(feature));
        score
    }

    pub fn of_part(&self, part: Part) -> f64 {
        f64::from(*self.known.borrow_mut().entry(part.key()).or_insert_with(|| self.weigh(part)))
    }

    /// The parts of a rule with these first and last arcs that are known before its children are.
    pub fn step_parts(&self, rule: usize, arcs: Option<(u32, u32)>) -> impl Iterator<Item = Part> {
        let labels = self.parts.analyser.grammar.production_of(rule).labels().map(Part::Label);
        labels.chain([Part::Rule(rule as u32)]).chain(context(rule, arcs))
    }

    pub fn of_step(&self, rule: usize, arcs: Option<(u32, u32)>) -> f64 {
        let key = context(rule, arcs).unwrap_or(Part::Rule(rule as u32)).key();
        let score = |part| match part {
            Part::Label(_) => self.of_part(part) as f32,
            _ => self.weigh(part),
        };
        let sum = || self.step_parts(rule, arcs).map(score).sum();
        f64::from(*self.known_steps.borrow_mut().entry(key).or_insert_with(sum))
    }

    pub fn of_graph(&self, graph: &Graph<Symbol>) -> f64 {
        let (mut own, mut shared) = (0.0, 0.0);
        let mut weigh = |feature, value| own += value * self.parts.analyser.weights.get(feature);
        self.parts.graph_features(graph, &mut weigh, |part| shared += self.of_part(part));
        f64::from(own) + shared
    }
}

fn context(rule: usize, arcs: Option<(u32, u32)>) -> Option<Part> {
    arcs.map(|(first, last)| Part::Context {
        rule: rule as u32,
        first: first as u16,
        last: last as u16,
    })
}
