//! Discriminative training over latent derivations: all those of the right graph are to outweigh
//! those of the other graphs that the search finds.

use rustc_hash::FxHashMap;
use semtrans_chart::{GraphLimits, GraphParser, Parse, Span, Unguided};
use semtrans_decode::Width;
use semtrans_forest::Forest;
use semtrans_grammar::Template;
use semtrans_graph::{Graph, Label};
use semtrans_learn::Corpus;
use semtrans_learn::choice::softmax;
use semtrans_learn::extract::{RuleTable, START, is_slot_category};
use semtrans_learn::progress::{Stage, checkpoint};

use super::parse::Search;
use super::parts::{Part, WORD_REWARD};
use super::scores::Scores;
use super::{Analyser, Index, Reranker, Weights};
use crate::estimate::Estimate;
use crate::lexicon::Tokens;
use crate::recipe::Recipe;

const LEARNING_RATE: f32 = 0.3;
/// The lead that the right graph is asked to have.
const MARGIN: f64 = 2.0;
/// What a minimal rule with words must count to be kept: more than one stray alignment.
const MIN_LEXICAL_COUNT: f32 = 0.1;

/// A wider rule would never match again, and its fingerprint doubles in cost with each child.
const MAX_CHILDREN: usize = 6;

/// All that analysis learns from.
pub struct Lesson<'a> {
    pub corpus: &'a Corpus,
    pub table: RuleTable,
    pub content: Vec<f32>,
    pub sentences: Vec<Tokens>,
    /// Bundled, with their names.
    pub graphs: Vec<&'a Graph>,
    pub recipe: &'a Recipe,
}

struct Item<'a> {
    example: usize,
    tokens: &'a Tokens,
    /// The derivations of the right graph.
    gold: Parse<Span>,
    /// The example's own share of each count, first as if it had never been seen, then with its
    /// minimal rules still allowed.
    own_counts: [Vec<(u32, f32)>; 2],
}

impl Lesson<'_> {
    /// `stage` advances by one for each example in each epoch. Also gives the examples whose graph
    /// the rules cannot derive from their sentence, unless the recipe has no epochs.
    pub fn train(&self, examples: &[usize], stage: &Stage) -> (Analyser, Option<Vec<usize>>) {
        let keep = |rule, count| self.is_kept(rule, count, examples.len());
        let estimate =
            Estimate::new(&self.table, self.corpus, examples, self.recipe.estimator, keep);
        let totals = estimate.totals(|rule| estimate.grammar.production_of(rule).lhs.index());
        let prior = |rule: usize| match self.recipe.analysis.epochs {
            0 => {
                (estimate.counts[rule] / totals[rule]).ln()
                    + WORD_REWARD * estimate.grammar.rules[rule].words().count() as f32
            }
            _ => 0.0,
        };
        let mut analyser = Analyser {
            priors: (0..totals.len()).map(prior).collect(),
            index: Index::new(&estimate.grammar, None),
            grammar: estimate.grammar,
            counts: estimate.counts,
            content: self.content.clone(),
            weights: Weights::zero(),
            beam: self.recipe.analysis.beam,
            reranker: Reranker::default(),
        };
        if self.recipe.analysis.epochs == 0 {
            return (analyser, None);
        }
        let items = self.items(&analyser, &estimate.origins, examples);
        let is_lost = |example: &usize| items.binary_search_by_key(example, |i| i.example).is_err();
        let underivable: Vec<usize> = examples.iter().copied().filter(is_lost).collect();
        stage.advance(underivable.len() * self.recipe.analysis.epochs);
        optimise(&mut analyser, &items, self.recipe, stage);
        (analyser, Some(underivable))
    }

    fn is_kept(&self, rule: usize, count: f32, corpus_size: usize) -> bool {
        let grammar = &self.table.grammar;
        let production = grammar.production_of(rule);
        if production.children.len() > MAX_CHILDREN || !Template::can_hold(&production.fragment) {
            return false;
        }
        let has_words = grammar.rules[rule].words().next().is_some();
        if grammar.rules[rule].pieces.is_empty() {
            return false;
        }
        if let ([child], false) = (&production.children[..], has_words) {
            // These could form cycles, unless each lowers the rank or starts or ends a chain.
            let lowers_rank = production.fragment.holes[0].len() > production.fragment.rank();
            if !(production.lhs == START
                || lowers_rank
                || is_slot_category(&grammar.nonterminals[*child]))
            {
                return false;
            }
        }
        let min_count = self.recipe.analysis.rules.min_count;
        count
            >= match (self.table.is_minimal[rule], has_words) {
                (true, true) => MIN_LEXICAL_COUNT.min(min_count),
                // A rule without words applies everywhere, which is slow, so it must earn its place.
                (true, false) => min_count * (corpus_size as f32 / 600.0).min(2.0),
                (false, true) => min_count,
                (false, false) => min_count * 4.0,
            }
    }

    fn items(&self, analyser: &Analyser, origins: &[usize], examples: &[usize]) -> Vec<Item<'_>> {
        let parser = GraphParser::new(&analyser.grammar.productions);
        let item = |&example: &usize| {
            checkpoint();
            let tokens = &self.sentences[example];
            let parse = analyser.parse_fully(tokens)?;
            let gold = parse.narrowed(&self.gold_forest(analyser, &parser, &parse, example)?)?;
            let own_counts = [false, true].map(|allow_minimal| {
                let own = self.table.uses[example].iter().filter_map(|&(origin, share)| {
                    let (origin, rule) =
                        (origin as usize, origins.binary_search(&(origin as usize)).ok()?);
                    let is_allowed = (allow_minimal && self.table.is_minimal[origin])
                        || self.is_kept(origin, analyser.counts[rule] - share, examples.len());
                    Some((rule as u32, if is_allowed { share } else { f32::INFINITY }))
                });
                let mut own: Vec<(u32, f32)> = own.collect();
                own.sort_by_key(|&(rule, _)| rule);
                own
            });
            Some(Item { example, tokens, gold, own_counts })
        };
        examples.iter().filter_map(item).collect()
    }

    fn gold_forest(
        &self,
        analyser: &Analyser,
        parser: &GraphParser,
        parse: &Parse<Span>,
        example: usize,
    ) -> Option<Forest> {
        let (named, tokens) = (self.graphs[example], &self.sentences[example]);
        let input = self.corpus.examples[example]
            .graph
            .map_labels(|&label| std::iter::once(label).collect());
        let chart = parser.parse(&input, GraphLimits::exact(200_000), &mut Unguided);
        let goals = chart.spanning(&input, START);
        let graph_parse = chart.finish(goals.into_iter().map(|goal| [goal]))?;
        let grammar = &analyser.grammar;
        let is_slot = |production: usize| {
            is_slot_category(&grammar.nonterminals[grammar.productions[production].lhs])
        };
        type Key<'a> = Option<(usize, Option<&'a Label>)>;
        let sentence_key = |tag| -> Key {
            let step = parse.step(tag)?;
            let name = step.terminals.first().and_then(|&arc| tokens.names[arc as usize].as_ref());
            Some((grammar.rules[step.rule].production as usize, name))
        };
        let graph_key = |tag| -> Key {
            let step = graph_parse.step(tag)?;
            Some((
                step.rule,
                is_slot(step.rule).then(|| &named.edges()[step.terminals[0] as usize].label),
            ))
        };
        parse.forest.intersect(
            &graph_parse.forest,
            |e| Some(sentence_key(e.tag)),
            |e| Some(graph_key(e.tag)),
            |own, _| own.tag,
        )
    }
}

/// AdaGrad, with the weights averaged over the later epochs.
fn optimise(analyser: &mut Analyser, items: &[Item], recipe: &Recipe, stage: &Stage) {
    let mut random = fastrand::Rng::with_seed(recipe.seed);
    let mut squares = Weights::zero();
    let mut average = Weights::zero();
    let mut order: Vec<&Item> = items.iter().collect();
    let epochs = recipe.analysis.epochs;
    for epoch in 0..epochs {
        random.shuffle(&mut order);
        for item in &order {
            stage.advance(1);
            let views = &item.own_counts[usize::from(random.bool())..];
            let gradient = views.iter().find_map(|own_counts| gradient(analyser, item, own_counts));
            for (slot, slope) in
                gradient.into_iter().flatten().filter(|(_, slope)| slope.abs() > 1e-3)
            {
                squares.0[slot] += slope * slope;
                analyser.weights.0[slot] += LEARNING_RATE * slope / (squares.0[slot] + 0.5).sqrt();
            }
        }
        if epoch >= epochs / 2 {
            let share = 1.0 / (epochs - epochs / 2) as f32;
            average
                .0
                .iter_mut()
                .zip(&analyser.weights.0)
                .for_each(|(sum, weight)| *sum += share * weight);
        }
    }
    average.0.iter_mut().filter(|weight| weight.abs() < 0.01).for_each(|weight| *weight = 0.0);
    analyser.weights = average;
}

/// `None` if the rules that are allowed cannot derive the right graph.
fn gradient(
    analyser: &Analyser,
    item: &Item,
    own_counts: &[(u32, f32)],
) -> Option<FxHashMap<usize, f32>> {
    let scores = Scores::new(analyser, item.tokens, own_counts);
    let gold = Search::new(&scores, &item.gold, Width::default());
    let right = gold.refined.goals().next()?;
    let parse = analyser.parse(&scores, Width::default())?;
    let found = Search::new(&scores, &parse, Width::default());
    let is_wrong = |&goal: &usize| {
        found.refined.state(goal).fingerprint != gold.refined.state(right).fingerprint
    };
    let wrong = found.refined.goals().filter(is_wrong).map(|goal| (&found, goal));
    let rivals: Vec<(&Search, usize)> = [(&gold, right)].into_iter().chain(wrong).collect();
    let graphs: Vec<_> = rivals.iter().map(|&(search, goal)| search.derived(goal).graph).collect();
    let totals = rivals.iter().zip(&graphs).enumerate().map(|(rank, ((search, goal), graph))| {
        search.refined.score(*goal) + scores.of_graph(graph) + if rank == 0 { 0.0 } else { MARGIN }
    });
    let mut pulls: Vec<f64> = softmax(totals).into_iter().map(|probability| -probability).collect();
    pulls[0] += 1.0;

    let mut gradient: FxHashMap<usize, f32> = FxHashMap::default();
    if pulls[0] < 0.01 {
        return Some(gradient);
    }
    let mut parts: FxHashMap<Part, f64> = FxHashMap::default();
    let pulled: Vec<(usize, f64)> =
        rivals.iter().zip(&pulls).map(|(rival, &pull)| (rival.1, pull)).collect();
    for (search, pulled) in [(&gold, &pulled[..1]), (&found, &pulled[1..])] {
        search.refined.spread(pulled, |edge, tails, pull| {
            search.scorer.all_parts(edge, tails, |part| *parts.entry(part).or_default() += pull);
        });
    }
    let mut add = |feature, slope| *gradient.entry(Weights::slot(feature)).or_default() += slope;
    for (graph, pull) in graphs.iter().zip(pulls).filter(|(_, pull)| pull.abs() > 1e-3) {
        let mut sink = |feature, value| add(feature, value * pull as f32);
        scores
            .parts
            .graph_features(graph, &mut sink, |part| *parts.entry(part).or_default() += pull);
    }
    for (part, pull) in parts.into_iter().filter(|(_, pull)| pull.abs() > 1e-3) {
        scores.parts.features(part, &mut |feature, value| add(feature, value * pull as f32));
    }
    Some(gradient)
}
