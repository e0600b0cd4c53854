//! Counts of rules: as they were extracted, or as EM expects them in synchronous parses.

use rayon::prelude::*;
use semtrans_chart::{GraphLimits, GraphParser, Lattice, Span, StringParser, StringSide, Unguided};
use semtrans_forest::{Distribution, Edge, Forest};
use semtrans_grammar::Grammar;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use crate::extract::{RuleTable, START};
use crate::progress::checkpoint;
use crate::{Corpus, Example, MAX_EDGES};

/// The Dirichlet prior, as a count that every rule has before the data is seen.
const PRIOR: f64 = 0.1;
const ITERATIONS: usize = 5;
/// Bounds each of an example's two parses. EM makes do with the derivations found by then.
const MAX_WORK: usize = 200_000;
/// The tag of the edges into a forest's root.
const NO_RULE: u32 = u32::MAX;

/// Where rule probabilities come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Estimator {
    Counts,
    /// EM over all derivations that give both the sentence and its graph.
    Em,
}

impl Estimator {
    /// For each rule of `grammar`, which is a part of `table`, its count in these examples.
    pub fn counts(
        self,
        grammar: &Grammar,
        extracted: Vec<f32>,
        table: &RuleTable,
        corpus: &Corpus,
        examples: &[usize],
    ) -> Vec<f32> {
        if self == Self::Counts {
            return extracted;
        }
        let parser = SynchronousParser::new(grammar, table.skips_words);
        let forests: Vec<Forest> =
            examples.par_iter().filter_map(|&e| parser.parse(&corpus.examples[e])).collect();
        let start = extracted.into_iter().map(f64::from).collect();
        let counts = (0..ITERATIONS).fold(start, |counts: Vec<f64>, _| {
            expected_counts(&forests, &log_probabilities(grammar, &counts))
        });
        counts.into_iter().map(|count| count as f32).collect()
    }
}

struct SynchronousParser<'a> {
    grammar: &'a Grammar,
    graphs: GraphParser,
    /// By production.
    rules: Vec<SmallVec<[u32; 4]>>,
    skips_words: bool,
}

impl<'a> SynchronousParser<'a> {
    fn new(grammar: &'a Grammar, skips_words: bool) -> Self {
        let graphs = GraphParser::new(&grammar.productions);
        Self { grammar, graphs, rules: grammar.rules_by_production(), skips_words }
    }

    /// The derivations of both sides of the example, with rules as the tags of edges.
    fn parse(&self, example: &Example) -> Option<Forest> {
        checkpoint();
        let length = example.words.len();
        if length.max(example.graph.edges().len()) > MAX_EDGES {
            return None;
        }
        let input = example.graph.map_labels(|&label| smallvec![label]);
        let chart = self.graphs.parse(&input, GraphLimits::exact(MAX_WORK), &mut Unguided);
        let goals = chart.spanning(&input, START);
        let graph = chart.finish(goals.into_iter().map(|goal| [goal]))?;
        let production_in_graph = |edge: &Edge| graph.step(edge.tag).map(|step| step.rule);

        // The sentence is parsed with just the rules that the graph can use.
        let mut productions: Vec<usize> =
            graph.forest.edges().iter().filter_map(production_in_graph).collect();
        productions.sort_unstable();
        productions.dedup();
        let rules: Vec<u32> = productions.iter().flat_map(|&p| &self.rules[p]).copied().collect();
        let parser = StringParser::new(rules.iter().map(|&rule| {
            let production = self.grammar.production_of(rule as usize);
            let pieces = &self.grammar.rules[rule as usize].pieces;
            StringSide { lhs: production.lhs, children: &production.children, pieces }
        }));
        let mut lattice = Lattice::from_words(example.words.iter().copied().map(Some));
        if self.skips_words {
            lattice.reach.fill(length);
        }
        let chart = parser.parse(&lattice, MAX_WORK);
        let is_goal = |span: &Span| {
            span.category == START && (self.skips_words || span.end - span.start == length)
        };
        let goals: Vec<_> =
            (0..chart.items().len()).filter(|&i| is_goal(&chart.items()[i])).collect();
        let sentence = chart.finish(goals.into_iter().map(|goal| [goal]))?;
        let rule = |edge: &Edge| sentence.step(edge.tag).map(|step| rules[step.rule]);
        let production = |rule: u32| self.grammar.rules[rule as usize].production as usize;
        sentence.forest.intersect(
            &graph.forest,
            |edge| Some(rule(edge).map(production)),
            |edge| Some(production_in_graph(edge)),
            |edge, _| rule(edge).unwrap_or(NO_RULE),
        )
    }
}

/// Of each rule, given its nonterminal.
fn log_probabilities(grammar: &Grammar, counts: &[f64]) -> Vec<f64> {
    let lhs = |rule| grammar.production_of(rule).lhs.index();
    let mut totals = vec![0.0; grammar.nonterminals.len()];
    counts.iter().enumerate().for_each(|(rule, count)| totals[lhs(rule)] += count);
    counts.iter().enumerate().map(|(rule, count)| (count / totals[lhs(rule)]).ln()).collect()
}

fn distribution<'a>(forest: &'a Forest, scores: &[f64]) -> Option<(Distribution<'a>, f64)> {
    Distribution::global(forest, |edge| scores.get(edge.tag as usize).copied().unwrap_or(0.0))
}

/// The prior, and how often each rule is expected in the forests.
fn expected_counts(forests: &[Forest], scores: &[f64]) -> Vec<f64> {
    let mut counts = vec![PRIOR; scores.len()];
    for forest in forests {
        checkpoint();
        let Some((distribution, _)) = distribution(forest, scores) else { continue };
        let uses = forest.edges().iter().zip(distribution.expected_counts());
        uses.filter(|(edge, _)| edge.tag != NO_RULE).for_each(|(e, n)| counts[e.tag as usize] += n);
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extract::Extractor;
    use crate::samples;

    #[test]
    fn the_objective_never_falls() {
        let corpus = samples::corpus(40, 0.2);
        for (extractor, keeps_words) in [(Extractor::Cansem, true), (Extractor::Synsem, false)] {
            let table = samples::table(&corpus, extractor, keeps_words);
            let grammar = &table.grammar;
            let parser = SynchronousParser::new(grammar, table.skips_words);
            let parse = |example| parser.parse(example).expect("its own rules derive an example");
            let forests: Vec<Forest> = corpus.examples.iter().map(parse).collect();
            let (mut counts, mut objectives) = (vec![1.0; grammar.rules.len()], Vec::new());
            for _ in 0..12 {
                let scores = log_probabilities(grammar, &counts);
                let data: f64 = forests.iter().map(|f| distribution(f, &scores).unwrap().1).sum();
                objectives.push(data + PRIOR * scores.iter().sum::<f64>());
                counts = expected_counts(&forests, &scores);
            }
            assert!(objectives.windows(2).all(|two| two[1] > two[0] - 1e-9), "{objectives:?}");
            assert!(objectives[11] > objectives[0] + 1.0, "{objectives:?}");

            // Whichever derivations are favoured, each starts once and covers each edge once.
            let total = |size: &dyn Fn(usize) -> usize| -> f64 {
                counts.iter().enumerate().map(|(rule, n)| (n - PRIOR) * size(rule) as f64).sum()
            };
            let edges: usize = corpus.examples.iter().map(|e| e.graph.edges().len()).sum();
            assert!(
                (total(&|r| (grammar.production_of(r).lhs == START).into()) - 40.0).abs() < 1e-6
            );
            assert!(
                (total(&|r| grammar.production_of(r).labels().count()) - edges as f64).abs() < 1e-6
            );
        }
    }
}
