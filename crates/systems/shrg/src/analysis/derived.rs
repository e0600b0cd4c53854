//! The graph that a derivation of a sentence yields.

use std::ops::Range;

use semtrans_chart::{Parse, Span};
use semtrans_forest::Derivation;
use semtrans_grammar::{Grammar, Piece, Trace};
use semtrans_graph::{Graph, Node, Symbol};
use smallvec::SmallVec;

use crate::bundle::add_unbundled;
use crate::lexicon::Tokens;
use crate::show;

struct Applied {
    rule: usize,
    arcs: SmallVec<[u32; 4]>,
    edges: Range<usize>,
    /// Positions in the list of steps, in the rule's order.
    children: SmallVec<[usize; 2]>,
}

pub struct Derived {
    /// Bundled, with placeholders for names.
    pub graph: Graph<Symbol>,
    /// The edge of each name, and its arc.
    names: SmallVec<[(usize, u32); 2]>,
    /// Parents first.
    steps: Vec<Applied>,
}

impl Derived {
    pub fn new(grammar: &Grammar, tokens: &Tokens, parse: &Parse<Span>, goal: &Derivation) -> Self {
        let mut derived =
            Self { graph: Graph::with_nodes(1), names: SmallVec::new(), steps: Vec::new() };
        derived.graph.set_externals([0]);
        derived.add(grammar, parse, &goal.children[0], &[0]);
        let name = |step: &Applied| {
            step.arcs
                .first()
                .filter(|&&arc| tokens.names[arc as usize].is_some())
                .map(|&arc| (step.edges.start, arc))
        };
        derived.names = derived.steps.iter().filter_map(name).collect();
        derived
    }

    fn add(
        &mut self,
        grammar: &Grammar,
        parse: &Parse<Span>,
        derivation: &Derivation,
        at: &[Node],
    ) {
        let Some(step) = parse.step(derivation.edge) else { return };
        let (index, first_edge) = (self.steps.len(), self.graph.edges().len());
        let holes =
            grammar.production_of(step.rule).fragment.attach(&mut self.graph, at, |&label| label);
        let edges = first_edge..self.graph.edges().len();
        self.steps.push(Applied {
            rule: step.rule,
            arcs: step.terminals.into(),
            edges,
            children: SmallVec::new(),
        });
        for (child, at) in derivation.children.iter().zip(holes) {
            let next = self.steps.len();
            self.steps[index].children.push(next);
            self.add(grammar, parse, child, &at);
        }
    }

    pub fn name_arcs(&self) -> SmallVec<[u32; 2]> {
        self.names.iter().map(|&(_, arc)| arc).collect()
    }

    /// The positions of the tokens that rules account for.
    pub fn used(&self, tokens: &Tokens) -> impl Iterator<Item = usize> {
        self.steps.iter().flat_map(|step| positions(tokens, &step.arcs))
    }

    pub fn skipped(&self, tokens: &Tokens) -> impl Iterator<Item = usize> {
        let used: SmallVec<[usize; 16]> = self.used(tokens).collect();
        (0..tokens.context.len()).filter(move |at| !used.contains(at))
    }

    /// The graph with its names and without bundles, and the edges that each bundle became.
    pub fn plain_graph(&self, grammar: &Grammar, tokens: &Tokens) -> (Graph, Vec<Range<usize>>) {
        let mut graph = Graph::with_nodes(self.graph.node_count());
        graph.set_externals([0]);
        let add = |(index, edge): (usize, &semtrans_graph::Edge<Symbol>)| {
            let name = self.names.iter().find(|name| name.0 == index);
            let name = name.and_then(|&(_, arc)| tokens.names[arc as usize].as_ref());
            add_unbundled(&mut graph, name.unwrap_or(&grammar.labels[edge.label]), &edge.nodes)
        };
        let parts = self.graph.edges().iter().enumerate().map(add).collect();
        (graph, parts)
    }

    pub fn trace(&self, grammar: &Grammar, tokens: &Tokens, parts: &[Range<usize>]) -> Trace {
        self.trace_from(0, grammar, tokens, parts)
    }

    fn trace_from(
        &self,
        step: usize,
        grammar: &Grammar,
        tokens: &Tokens,
        parts: &[Range<usize>],
    ) -> Trace {
        let Applied { rule, arcs, edges, children } = &self.steps[step];
        let child = |piece: &Piece| match *piece {
            Piece::Child(child) => {
                Some(self.trace_from(children[child as usize], grammar, tokens, parts))
            }
            Piece::Word(_) => None,
        };
        Trace {
            words: positions(tokens, arcs).collect(),
            edges: parts[edges.clone()].iter().cloned().flatten().collect(),
            children: grammar.rules[*rule].pieces.iter().filter_map(child).collect(),
            ..show::step(grammar, *rule)
        }
    }
}

fn positions(tokens: &Tokens, arcs: &[u32]) -> impl Iterator<Item = usize> {
    arcs.iter().flat_map(|&arc| tokens.arcs[arc as usize].start..tokens.arcs[arc as usize].end)
}
