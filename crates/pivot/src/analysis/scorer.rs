//! Builds subgraphs bottom-up and scores them. Each group of features is scored once a sentence.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use semtrans_chart::{Parse, Span, Step};
use semtrans_forest::{Edge, Refiner};
use semtrans_grammar::{Fingerprint, Template};
use semtrans_graph::{Graph, Symbol};
use smallvec::SmallVec;

use super::Analyser;
use super::parts::{Part, Parts, Port};
use crate::features::{mix, text_hash};
use crate::lexicon::Tokens;

/// A subgraph, as far as later scores depend on it.
pub struct State {
    pub fingerprint: Fingerprint,
    /// The edges at each external node.
    ports: SmallVec<[(u8, Port); 2]>,
}

pub struct Scorer<'a> {
    analyser: &'a Analyser,
    tokens: &'a Tokens,
    parse: &'a Parse<Span>,
    pub parts: Parts<'a>,
    scores: RefCell<FxHashMap<Part, f32>>,
    /// By the tag of an edge, the score of the parts that are known before its children are.
    own_scores: Vec<f32>,
}

impl<'a> Scorer<'a> {
    /// `own_counts` are left out of the rules' counts, sorted by rule; infinity forbids a rule.
    pub fn new(
        analyser: &'a Analyser,
        tokens: &'a Tokens,
        parse: &'a Parse<Span>,
        own_counts: &'a [(u32, f32)],
    ) -> Self {
        let parts = Parts::new(analyser, tokens, own_counts);
        let scores = RefCell::new(FxHashMap::with_capacity_and_hasher(512, Default::default()));
        let mut scorer = Self { analyser, tokens, parse, parts, scores, own_scores: Vec::new() };
        // Most steps are by a few rules without words, which score the same everywhere.
        let mut by_rule = vec![None; analyser.counts.len()];
        let own_score = |step: Step| {
            let sum = |parts: &mut dyn Iterator<Item = Part>| {
                parts.map(|part| scorer.score(part)).sum::<f64>()
            };
            let rule = *by_rule[step.rule]
                .get_or_insert_with(|| sum(&mut scorer.rule_parts(step.rule)) as f32);
            rule + context_part(step).map_or(0.0, |part| scorer.score(part) as f32)
        };
        scorer.own_scores = (0..).map_while(|tag| parse.step(tag)).map(own_score).collect();
        scorer
    }

    fn score(&self, part: Part) -> f64 {
        f64::from(*self.scores.borrow_mut().entry(part).or_insert_with(|| {
            let mut score = self.parts.prior(part);
            self.parts.features(part, &mut |feature, value| {
                score += value * self.analyser.weights.get(feature)
            });
            score
        }))
    }

    pub fn graph_score(&self, graph: &Graph<Symbol>) -> f64 {
        let mut score = 0.0;
        self.parts.graph_features(graph, &mut |feature, value| {
            score += value * self.analyser.weights.get(feature)
        });
        score.into()
    }

    fn rule_parts(&self, rule: usize) -> impl Iterator<Item = Part> {
        self.analyser
            .grammar
            .production_of(rule)
            .labels()
            .map(Part::Label)
            .chain([Part::Rule(rule as u32)])
    }

    /// Visits every part of the step behind `edge`.
    pub fn all_parts(&self, edge: &Edge, tails: &[&State], mut visit: impl FnMut(Part)) {
        if let Some(step) = self.parse.step(edge.tag) {
            self.rule_parts(step.rule).chain(context_part(step)).for_each(&mut visit);
            self.link_parts(step, tails, visit);
        }
    }

    /// Visits the links that a step makes, and returns the ports that stay open.
    fn link_parts(
        &self,
        step: Step,
        tails: &[&State],
        mut visit: impl FnMut(Part),
    ) -> SmallVec<[(u8, Port); 2]> {
        let fragment = &self.analyser.grammar.production_of(step.rule).fragment;
        let anchor = step.terminals.first().map(|&arc| self.tokens.arcs[arc as usize].start as u8);

        // Each port with its node and its owner, which is a child or the rule itself.
        let mut ports: SmallVec<[(u32, Option<usize>, Port); 12]> = SmallVec::new();
        for edge in fragment.terminals.edges() {
            let port =
                |(position, &node)| (node, None, Port { label: edge.label, position, anchor });
            ports.extend((0..).zip(&edge.nodes).map(port));
        }
        for (child, (state, hole)) in tails.iter().zip(&fragment.holes).enumerate() {
            ports.extend(
                state
                    .ports
                    .iter()
                    .map(|&(external, port)| (hole[external as usize], Some(child), port)),
            );
        }
        for (index, &(node, owner, port)) in ports.iter().enumerate() {
            for &(other_node, other_owner, other) in &ports[..index] {
                if node == other_node && (owner != other_owner || owner.is_none()) {
                    visit(Part::Link(port.max(other), port.min(other)));
                }
            }
        }
        let externals = fragment.terminals.externals();
        let open = |&(node, _, port): &(u32, _, Port)| {
            Some((externals.iter().position(|&n| n == node)? as u8, port))
        };
        ports.iter().filter_map(open).collect()
    }

    fn fingerprint(&self, step: Step, tails: &[&State]) -> Fingerprint {
        let production = self.analyser.grammar.rules[step.rule].production as usize;
        match step.terminals.first().and_then(|&arc| self.tokens.names[arc as usize].as_ref()) {
            Some(name) => {
                Template::new(&self.analyser.grammar.productions[production].fragment, |_| {
                    text_hash(name)
                })
                .fill(&[])
            }
            None => {
                let below: SmallVec<[_; 4]> = tails.iter().map(|tail| &tail.fingerprint).collect();
                self.analyser.index().templates[production].fill(&below)
            }
        }
    }
}

fn context_part(step: Step) -> Option<Part> {
    let (first, last) = (*step.terminals.first()? as u16, *step.terminals.last()? as u16);
    Some(Part::Context { rule: step.rule as u32, first, last })
}

impl Refiner for Scorer<'_> {
    type State = State;
    type Key = u64;

    fn estimate(&self, edge: &Edge) -> f64 {
        self.own_scores.get(edge.tag as usize).copied().unwrap_or(0.0).into()
    }

    fn apply(&mut self, edge: &Edge, tails: &[&State]) -> Option<(State, f64)> {
        let Some(step) = self.parse.step(edge.tag) else {
            return Some((
                State { fingerprint: tails[0].fingerprint.clone(), ports: SmallVec::new() },
                0.0,
            ));
        };
        let mut score = self.estimate(edge);
        let ports = self.link_parts(step, tails, |part| score += self.score(part));
        score
            .is_finite()
            .then(|| (State { fingerprint: self.fingerprint(step, tails), ports }, score))
    }

    fn key(&self, state: &State) -> u64 {
        let anchors = state
            .ports
            .iter()
            .map(|(_, port)| mix(port.label.0.into(), port.anchor.map_or(256, u32::from)));
        anchors.fold(state.fingerprint.digest(), u64::wrapping_add)
    }
}
