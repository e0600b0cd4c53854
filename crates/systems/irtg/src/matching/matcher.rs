//! Runs the parser that suits a side: the shared ones for strings and graphs, and our own for
//! trees and TAG strings.

use std::sync::OnceLock;

use semtrans_chart::{
    Arc, Chart, GraphInput, GraphItem, GraphLimits, GraphParser, Guide, Lattice, Parse,
    StringParser, StringSide, Unguided,
};
use semtrans_grammar::{Piece, Pieces};
use semtrans_graph::{Graph, Label};

use super::gapped::GappedParser;
use super::patterns::{Body, Pattern, Patterns, Symbols};
use super::query::{Match, Matches, Query};
use crate::NoParse;
use crate::algebra::hyper::labels_of;
use crate::algebra::linear::Term;
use crate::algebra::{Algebra, Input, sourced};

/// The beams that are tried in turn when exact parsing runs out of work.
const FALLBACK_BEAMS: [usize; 2] = [300, 40];

enum Shared {
    String(StringParser),
    Graph(GraphParser),
}

pub struct Matcher {
    shared: Option<Shared>,
    gapped: OnceLock<GappedParser>,
    /// The patterns that the parser knows, in its order.
    chosen: Vec<u32>,
}

impl Matcher {
    pub fn new(patterns: &Patterns, keep_rule: impl Fn(usize) -> bool) -> Self {
        let kept = (0..).zip(&patterns.list).filter(|(_, pattern)| keep_rule(pattern.rule));
        let (chosen, kept): (Vec<u32>, Vec<&Pattern>) = kept.unzip();
        let shared = match patterns.algebra {
            Algebra::SGraph | Algebra::Hypergraph => {
                Some(Shared::Graph(GraphParser::new(kept.iter().filter_map(|p| match &p.body {
                    Body::Graph(production) => Some(production),
                    Body::Linear { .. } => None,
                }))))
            }
            Algebra::String | Algebra::WideString => Some(Shared::String(string_parser(&kept))),
            _ => None,
        };
        Self { shared, gapped: OnceLock::new(), chosen }
    }

    /// Narrows the beam until the work suffices.
    pub fn run(
        &self,
        query: &Query,
        input: &Input,
        beam: Option<usize>,
    ) -> Result<Option<Matches>, NoParse> {
        if query.symbols.iter().any(Symbols::is_empty) {
            return Ok(None);
        }
        let narrower =
            FALLBACK_BEAMS.into_iter().filter(|&width| beam.is_none_or(|own| width < own));
        let mut tries = [beam]
            .into_iter()
            .chain(narrower.map(Some))
            .map(|beam| self.try_with(query, input, beam));
        tries
            .find(|tried| !matches!(tried, Err(NoParse::Exhausted)))
            .unwrap_or(Err(NoParse::Exhausted))
    }

    fn try_with(
        &self,
        query: &Query,
        input: &Input,
        beam: Option<usize>,
    ) -> Result<Option<Matches>, NoParse> {
        let run = Run { chosen: &self.chosen, query };
        match (&self.shared, input) {
            (Some(Shared::Graph(parser)), Input::Graph(graph, labels)) => {
                run.graph(parser, graph, labels, beam)
            }
            (Some(Shared::String(parser)), _) if beam.is_none() => run.string(parser),
            (_, Input::Sequence(tokens)) => {
                let parser =
                    self.gapped.get_or_init(|| GappedParser::new(query.patterns, &self.chosen));
                parser.parse(query, tokens, beam)
            }
            _ => Ok(None),
        }
    }
}

fn string_parser(patterns: &[&Pattern]) -> StringParser {
    let sides = patterns.iter().filter_map(|pattern| {
        let Body::Linear { lhs, children, term } = &pattern.body else { return None };
        let (mut words, mut positions) = (pattern.terminals.iter(), 0..=u8::MAX);
        let pieces = term.leaves().into_iter().filter_map(|leaf| match leaf {
            Term::Child { .. } => positions.next().map(Piece::Child),
            _ => words.next().copied().map(Piece::Word),
        });
        Some((*lhs, children, pieces.collect::<Pieces>()))
    });
    let sides: Vec<_> = sides.collect();
    StringParser::new(sides.iter().map(|(lhs, children, pieces)| StringSide {
        lhs: *lhs,
        children,
        pieces,
    }))
}

/// Runs a shared parser.
struct Run<'a> {
    chosen: &'a [u32],
    query: &'a Query<'a>,
}

impl Run<'_> {
    fn string(&self, parser: &StringParser) -> Result<Option<Matches>, NoParse> {
        let length = self.query.symbols.len();
        let arcs = self.query.symbols.iter().enumerate().flat_map(|(start, words)| {
            words.iter().map(move |&word| Arc { start, end: start + 1, word })
        });
        let lattice = Lattice { arcs: arcs.collect(), reach: (0..=length).collect() };
        let chart = parser.parse(&lattice, self.query.work);
        if chart.exhausted {
            return Err(NoParse::Exhausted);
        }
        let parse =
            finish(chart, |s| (s.start, s.end) == (0, length) && self.query.is_start(s.category));
        Ok(parse
            .map(|parse| self.matches(parse, |arc| lattice.arcs[arc as usize].start as u32, false)))
    }

    fn graph<L>(
        &self,
        parser: &GraphParser,
        graph: &Graph<L>,
        labels: &[Label],
        beam: Option<usize>,
    ) -> Result<Option<Matches>, NoParse> {
        let mut symbols = self.query.symbols.iter();
        let mut input: GraphInput =
            graph.map_labels(|_| symbols.next().cloned().unwrap_or_default());
        // In neither peer does the input's top constrain the parse.
        input.set_externals([]);
        let incidence = input.incidence();
        let is_isolated = |node: &u32| incidence[*node as usize].is_empty();
        let isolated = input.nodes().filter(is_isolated).count();
        let fits = |sort: &Vec<Label>, externals: &[u32]| match self.query.patterns.algebra {
            Algebra::SGraph => {
                sort.iter().map(sourced::is_bare).eq(externals.iter().map(is_isolated))
            }
            _ => *sort == labels_of(externals, labels),
        };
        let is_goal = |item: &GraphItem| {
            item.coverage.len() == input.edges().len()
                && self.query.is_start(item.category)
                && item.externals.iter().filter(|node| is_isolated(node)).count() == isolated
                && fits(&self.query.patterns.categories[item.category.index()].1, &item.externals)
        };
        let exact = GraphLimits::exact(self.query.work);
        let chart = match beam {
            Some(per_size) => {
                parser.parse(&input, GraphLimits { per_size, ..exact }, &mut { self })
            }
            None => parser.parse(&input, exact, &mut Unguided),
        };
        if chart.exhausted {
            return Err(NoParse::Exhausted);
        }
        let is_pruned = beam.is_some_and(|beam| most_of_one_size(chart.items()) > beam);
        match finish(chart, is_goal) {
            None if is_pruned => Err(NoParse::Pruned),
            parse => Ok(parse.map(|parse| self.matches(parse, |edge| edge, is_pruned))),
        }
    }

    /// `position` gives the place in the input of what the parser calls a terminal.
    fn matches<I>(
        &self,
        parse: Parse<I>,
        position: impl Fn(u32) -> u32,
        is_pruned: bool,
    ) -> Matches {
        let matches = parse.forest.edges().iter().map(|edge| {
            let step = parse.step(edge.tag)?;
            let pattern = self.chosen[step.rule];
            let mut terminals =
                self.query.patterns.list[pattern as usize].terminals.iter().zip(step.terminals);
            let wildcard = terminals
                .find(|(symbol, _)| self.query.patterns.tokens[symbol.index()].is_wildcard());
            Some(Match { pattern, wildcard: wildcard.map(|(_, &terminal)| position(terminal)) })
        });
        Matches { matches: matches.collect(), forest: parse.forest, is_pruned }
    }
}

impl Guide for &Run<'_> {
    /// An item's score is that of its best derivation, plus the prior of its own category alone.
    fn score(
        &mut self,
        production: usize,
        item: &GraphItem,
        children: &[&GraphItem],
        _: &[u32],
    ) -> Option<f64> {
        let prior = |item: &GraphItem| self.query.prior(item.category);
        let replaced: f64 = children.iter().copied().map(prior).sum();
        Some(self.query.score(self.chosen[production]) + prior(item) - replaced)
    }
}

fn most_of_one_size(items: &[GraphItem]) -> usize {
    let mut sizes: Vec<usize> = items.iter().map(|item| item.coverage.len()).collect();
    sizes.sort_unstable();
    sizes.chunk_by(usize::eq).map(<[usize]>::len).max().unwrap_or(0)
}

fn finish<I>(chart: Chart<I>, is_goal: impl Fn(&I) -> bool) -> Option<Parse<I>> {
    let items = chart.items().iter().enumerate();
    let goals: Vec<[usize; 1]> =
        items.filter(|(_, item)| is_goal(item)).map(|(at, _)| [at]).collect();
    chart.finish(goals)
}
