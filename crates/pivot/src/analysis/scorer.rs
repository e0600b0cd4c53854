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
        Self { analyser, tokens, parse, parts, scores }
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

    /// The parts that are known before the children are.
    fn own_parts(step: Step, mut visit: impl FnMut(Part)) {
        visit(Part::Rule(step.rule as u32));
        if let (Some(&first), Some(&last)) = (step.terminals.first(), step.terminals.last()) {
            visit(Part::Context { rule: step.rule as u32, first: first as u16, last: last as u16 });
        }
    }

    /// Visits every part of a step, and returns the ports that stay open.
    pub fn all_parts(
        &self,
        edge: &Edge,
        tails: &[&State],
        mut visit: impl FnMut(Part),
    ) -> SmallVec<[(u8, Port); 2]> {
        let Some(step) = self.parse.step(edge.tag) else { return SmallVec::new() };
        Self::own_parts(step, &mut visit);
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

impl Refiner for Scorer<'_> {
    type State = State;
    type Key = u64;

    fn estimate(&self, edge: &Edge) -> f64 {
        let mut score = 0.0;
        if let Some(step) = self.parse.step(edge.tag) {
            Self::own_parts(step, |part| score += self.score(part));
        }
        score
    }

    fn apply(&mut self, edge: &Edge, tails: &[&State]) -> Option<(State, f64)> {
        let Some(step) = self.parse.step(edge.tag) else {
            return Some((
                State { fingerprint: tails[0].fingerprint.clone(), ports: SmallVec::new() },
                0.0,
            ));
        };
        let mut score = 0.0;
        let ports = self.all_parts(edge, tails, |part| score += self.score(part));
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
