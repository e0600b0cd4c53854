//! Builds subgraphs bottom-up and scores them.

use semtrans_chart::{Parse, Span, Step};
use semtrans_forest::{Edge, Refiner};
use semtrans_grammar::{Fingerprint, Template};
use smallvec::SmallVec;

use super::Analyser;
use super::parts::{Part, Port};
use super::scores::Scores;
use crate::features::{mix, text_hash};
use crate::lexicon::Tokens;

/// A subgraph, as far as later scores depend on it.
pub struct State {
    pub fingerprint: Fingerprint,
    /// The edges at each external node.
    ports: SmallVec<[(u8, Port); 2]>,
}

pub struct Scorer<'a> {
    pub analyser: &'a Analyser,
    pub tokens: &'a Tokens,
    scores: &'a Scores<'a>,
    pub parse: &'a Parse<Span>,
    /// By the tag of an edge, the score of the parts that are known before its children are.
    own_scores: Vec<f32>,
}

impl<'a> Scorer<'a> {
    pub fn new(scores: &'a Scores, parse: &'a Parse<Span>) -> Self {
        let own_score = |step: Step| scores.of_step(step.rule, outer_arcs(step)) as f32;
        let own_scores = (0..).map_while(|tag| parse.step(tag)).map(own_score).collect();
        Self {
            analyser: scores.parts.analyser,
            tokens: scores.parts.tokens,
            scores,
            parse,
            own_scores,
        }
    }

    /// Visits every part of the step behind `edge`.
    pub fn all_parts(&self, edge: &Edge, tails: &[&State], mut visit: impl FnMut(Part)) {
        if let Some(step) = self.parse.step(edge.tag) {
            self.scores.step_parts(step.rule, outer_arcs(step)).for_each(&mut visit);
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
            Some(name) if tails.is_empty() => {
                Template::new(&self.analyser.grammar.productions[production].fragment, |_| {
                    text_hash(name)
                })
                .fill(&[])
            }
            _ => {
                let below: SmallVec<[_; 4]> = tails.iter().map(|tail| &tail.fingerprint).collect();
                self.analyser.index.templates[production].fill(&below)
            }
        }
    }
}

fn outer_arcs(step: Step) -> Option<(u32, u32)> {
    Some((*step.terminals.first()?, *step.terminals.last()?))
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
        let ports = self.link_parts(step, tails, |part| score += self.scores.of_part(part));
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
