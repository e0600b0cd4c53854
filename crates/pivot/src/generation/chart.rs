//! The forest of a graph, glued together where no rule spans it.

use std::ops::Range;

use rustc_hash::FxHashMap;
use semtrans_chart::{Chart, Coverage, GraphInput, GraphItem, GraphLimits, Guide, Parse};
use semtrans_decode::{LanguageModel, Wordings};
use semtrans_grammar::Piece;
use semtrans_graph::{Graph, Symbol};
use semtrans_learn::choice::dot;
use semtrans_learn::extract::START;
use smallvec::SmallVec;

use super::guidance::Guidance;
use super::{Features, Generator};
use crate::bundle::{Bundled, bundle};
use crate::lexicon::Lexicon;

/// The first that fits in its work is used.
const LIMITS: [GraphLimits; 2] = [
    GraphLimits { work: 100_000, per_coverage: usize::MAX, per_size: 200 },
    GraphLimits { work: 2_000_000, per_coverage: 3, per_size: 12 },
];
/// A piece of a string side can name so many children.
const MAX_GLUED: usize = 256;
/// Of the wordings of one production, a pruned search tries so many, down to so far below the best.
const WORDINGS_TRIED: usize = 6;
const WORDING_MARGIN: f64 = 8.0;

/// A name in the graph, as one word of the output.
pub struct NameWord {
    edge: u32,
    pub placeholder: Symbol,
    pub phrase: String,
    pub is_capitalised: bool,
}

pub struct Parsed {
    pub bundled: Bundled,
    /// The graph as training saw its like, with placeholders for names.
    pub shape: Graph<Symbol>,
    /// Their symbols follow those of the grammar's words.
    pub names: Vec<NameWord>,
    pub parse: Option<Parse<GraphItem>>,
    /// The edges that no rule covers, or whose name was copied.
    pub unknown: Vec<usize>,
    pub is_glued: bool,
}

/// Favours frequent productions, which only matters where the beam is full.
struct Frequent<'a>(&'a Generator);

impl Guide for Frequent<'_> {
    fn score(
        &mut self,
        production: usize,
        _: &GraphItem,
        _: &[&GraphItem],
        _: &[u32],
    ) -> Option<f64> {
        let &rule = self.0.index().rules[production].first()?;
        Some(self.0.rule_values[rule as usize][1].into())
    }
}

impl Generator {
    pub fn parse(&self, lexicon: &Lexicon, graph: &Graph) -> Parsed {
        let mut bundled = bundle(graph);
        bundled.graph.set_externals(graph.top());
        let (mut names, mut unknown) = (Vec::new(), Vec::new());
        let mut edges = (0..).zip(bundled.graph.edges());
        let input: GraphInput = bundled.graph.map_labels(|label| {
            let mut labels = SmallVec::new();
            if let Some((edge, _)) = edges.next().filter(|(_, edge)| edge.nodes.len() == 1) {
                let (wordings, is_known) = lexicon.names.wordings(label);
                unknown.extend(
                    (!is_known && lexicon.labels.get(label).is_none()).then_some(edge as usize),
                );
                for (slot, phrase) in wordings {
                    let Some((label, placeholder)) = slot.placeholders else { continue };
                    labels.push(label);
                    names.push(NameWord {
                        edge,
                        placeholder,
                        phrase,
                        is_capitalised: slot.is_capitalised,
                    });
                }
            }
            // A name that training once failed to find in its sentence has rules of its own.
            let literal = lexicon.labels.get(label).filter(|_| labels.is_empty());
            labels.extend(literal);
            labels
        });

        let mut charts = LIMITS
            .iter()
            .map(|&limits| self.index().parser.parse(&input, limits, &mut Frequent(self)));
        let chart =
            charts.by_ref().take(1).find(|chart| !chart.exhausted).or_else(|| charts.next());
        let spanning = chart.as_ref().map_or(Vec::new(), |chart| chart.spanning(&input, START));
        let is_glued = spanning.is_empty();
        let parse = chart.and_then(|chart| match is_glued {
            true => glue(chart, &input, &mut unknown),
            false => chart.finish(spanning.into_iter().map(|goal| [goal])),
        });
        unknown.sort_unstable();
        unknown.dedup();
        let shape =
            input.map_labels(|labels| labels.first().copied().unwrap_or(crate::lexicon::UNKNOWN));
        Parsed { bundled, shape, names, parse, unknown, is_glued }
    }

    /// If `is_pruned`, each production has only the wordings that `guidance` expects most of.
    pub fn wordings(
        &self,
        guidance: &Guidance,
        weights: &Features,
        is_pruned: bool,
    ) -> Option<Wordings> {
        let (parsed, parse) = (guidance.parsed, guidance.parsed.parse.as_ref()?);
        let mut chosen: FxHashMap<usize, Range<usize>> = FxHashMap::default();
        let mut rules = Vec::new();
        Wordings::new(&parse.forest, |edge, offer| {
            let Some(step) = parse.step(edge.tag) else {
                return offer.add(0, 0.0, (0..edge.arity()).map(|child| Piece::Child(child as u8)));
            };
            let named = |piece: &Piece| {
                let is_its_name = |n: &NameWord| {
                    Piece::Word(n.placeholder) == *piece && step.terminals == [n.edge]
                };
                let name = parsed.names.iter().position(is_its_name);
                name.map_or(*piece, |name| {
                    Piece::Word(Symbol((self.grammar.words.len() + name) as u32))
                })
            };
            let choice = chosen.entry(step.rule).or_insert_with(|| {
                let first = rules.len();
                rules.extend(self.index().rules[step.rule].iter().map(|&rule| {
                    let score = dot(weights, &self.rule_features(rule as usize));
                    Rated { rule, score, estimate: score }
                }));
                if is_pruned {
                    let kept = self.most_promising(&mut rules[first..], guidance);
                    rules.truncate(first + kept);
                }
                first..rules.len()
            });
            for &Rated { rule, score, .. } in &rules[choice.clone()] {
                offer.add(rule, score, self.grammar.rules[rule as usize].pieces.iter().map(named));
            }
        })
    }

    /// Moves the rules that are worth trying to the front, and says how many they are.
    fn most_promising(&self, rules: &mut [Rated], guidance: &Guidance) -> usize {
        if rules.len() < 3 {
            return rules.len();
        }
        for rated in rules.iter_mut() {
            rated.estimate += guidance.estimate(&self.grammar.rules[rated.rule as usize].pieces);
        }
        rules.sort_unstable_by(|a, b| b.estimate.total_cmp(&a.estimate).then(a.rule.cmp(&b.rule)));
        let floor = rules[0].estimate - WORDING_MARGIN;
        let near = rules.iter().take_while(|rated| rated.estimate >= floor).count();
        near.clamp(1, WORDINGS_TRIED)
    }
}

#[derive(Clone, Copy)]
struct Rated {
    rule: u32,
    score: f64,
    /// With the words.
    estimate: f64,
}

/// Covers the graph greedily with the largest items, and says them from the top down.
fn glue(
    chart: Chart<GraphItem>,
    input: &GraphInput,
    unknown: &mut Vec<usize>,
) -> Option<Parse<GraphItem>> {
    let items = chart.items();
    let mut largest: Vec<usize> =
        (0..items.len()).filter(|&item| items[item].category != START).collect();
    largest.sort_by(|&a, &b| {
        (items[b].coverage.len().cmp(&items[a].coverage.len()))
            .then(items[b].score.total_cmp(&items[a].score))
    });
    let (mut covered, mut chosen) = (Coverage::default(), Vec::new());
    for item in largest {
        if chosen.len() < MAX_GLUED && items[item].coverage.is_disjoint(&covered) {
            covered = covered.union(&items[item].coverage);
            chosen.push(item);
        }
    }
    let layout = semtrans_learn::Layout::new(input);
    chosen.sort_by_cached_key(|&item| {
        layout.order.iter().position(|&edge| items[item].coverage.contains(edge))
    });
    let is_uncovered = |edge: &usize| !covered.contains(*edge);
    let unlabelled = |edge: &usize| input.edges()[*edge].label.is_empty();
    // Edges that every sentence leaves unsaid are uncovered too, but are not the cause.
    let has_cause = (0..input.edges().len()).any(|edge| unlabelled(&edge));
    unknown.extend(
        (0..input.edges().len()).filter(is_uncovered).filter(|edge| !has_cause || unlabelled(edge)),
    );
    chart.finish((!chosen.is_empty()).then_some(chosen))
}
