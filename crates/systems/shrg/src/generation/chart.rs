//! The forest of a graph, glued together where no rule spans it.

use semtrans_chart::{Chart, Coverage, GraphInput, GraphItem, GraphLimits, Guide, Parse};
use semtrans_graph::{Graph, Symbol};
use semtrans_learn::extract::START;
use smallvec::SmallVec;

use super::Generator;
use crate::bundle::{Bundled, bundle};
use crate::lexicon::Lexicon;

/// The first that fits in its work is used.
const LIMITS: [GraphLimits; 2] = [
    GraphLimits { work: 100_000, per_coverage: usize::MAX, per_size: 200 },
    GraphLimits { work: 2_000_000, per_coverage: 3, per_size: 12 },
];
/// A piece of a string side can name so many children.
const MAX_GLUED: usize = 256;

/// A name in the graph, as one word of the output.
pub struct NameWord {
    pub edge: u32,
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
        let &rule = self.0.index.rules[production].first()?;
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
            .map(|&limits| self.index.parser.parse(&input, limits, &mut Frequent(self)));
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
