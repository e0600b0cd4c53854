//! Searches one graph's forest, and gives the best strings that were found all of their features.

use semtrans_decode::{DecodeError, Decoded, Effort, Search, Wordings};
use semtrans_forest::Beam;
use semtrans_graph::Symbol;
use semtrans_learn::choice::{dot, softmax};
use semtrans_metrics::bleu::ORDER;

use super::consensus::{consensus, expected_bleu};
use super::guidance::{EXPECTED, Guidance, PHRASE_COST, WORD_COST};
use super::{Features, Generator, Parsed, Term, Weights};
use crate::bridge::Source;
use crate::features::of_graph;
use crate::memory::Memory;
use crate::phrasebook::Expectation;

/// How far below the best derivation the search still looks.
const MARGIN: f64 = 18.0;
/// How many more combinations are tried for a whole sentence than for a part.
const SENTENCE_EFFORT: usize = 5;
/// How many strings are ranked. Others all but never win.
const RANKED: usize = 12;
/// The size to which a lattice is pruned. Larger ones cost seconds and change little.
pub const LATTICE_ARCS: usize = 2500;

pub struct Candidate {
    pub decoded: Decoded,
    pub features: Features,
}

/// What a search is to find.
#[derive(Clone, Copy, Default)]
pub struct Goal {
    /// `None` takes the search that the model was tuned with.
    pub search: Option<Search>,
    pub k: usize,
}

impl Goal {
    /// Whether only the most promising wordings are tried.
    pub fn is_pruned(self, generator: &Generator) -> bool {
        let recipe = &generator.recipe;
        self.search.unwrap_or(recipe.search) == Search::Cube && self.k <= recipe.beam
    }

    pub fn least_unpruned_k(generator: &Generator) -> usize {
        generator.recipe.beam + 1
    }
}

/// The generation of one graph.
pub struct Job<'a> {
    pub(super) guidance: Guidance<'a>,
    pub(super) wordings: Wordings,
    pub(super) weights: &'a Weights,
    source: Option<Source<'a>>,
    graph_features: Vec<u64>,
    /// From examples with like graphs, and from those with like source sentences.
    expectations: [Option<Expectation>; 2],
    search: Search,
    k: usize,
}

impl<'a> Job<'a> {
    /// `None` if no rule applies anywhere in the graph.
    pub fn new(
        generator: &'a Generator,
        memory: &'a Memory,
        parsed: &'a Parsed,
        weights: &'a Weights,
        source: Option<Source<'a>>,
        goal: Goal,
    ) -> Option<Self> {
        let (book, recipe) = (memory.phrasebook(), &generator.recipe);
        let graph_features = of_graph(&parsed.shape);
        let by_graph = || book.expect(&memory.by_graph().explain(&graph_features));
        let by_source = source.map(|source| book.expect(source.like_sentences));
        let expectations = [recipe.rerank.then(by_graph), by_source];
        let guidance = Guidance::new(generator, parsed, book, &expectations, &weights.search);
        let (search, k) = (goal.search.unwrap_or(recipe.search), goal.k);
        let wordings = generator.wordings(&guidance, &weights.search, goal.is_pruned(generator))?;
        Some(Self { guidance, wordings, weights, source, graph_features, expectations, search, k })
    }

    /// At least `k` strings if there are so many, best first.
    pub fn candidates(&self) -> Result<Vec<Candidate>, DecodeError> {
        let recipe = &self.guidance.generator.recipe;
        let margin = if self.k > recipe.beam { f64::INFINITY } else { MARGIN };
        let effort = Effort {
            beam: Beam { pops: recipe.beam, width: recipe.beam, margin },
            sentence_pops: SENTENCE_EFFORT * recipe.beam.max(self.k),
            sum_derivations: recipe.sum_derivations,
            lattice_arcs: LATTICE_ARCS,
            ..Effort::default()
        };
        let count = self.k.max(RANKED);
        let decoded = self.wordings.decode(&self.guidance, self.search, effort, count)?;
        let classes =
            |found: &Decoded| found.words.iter().map(|&w| self.guidance.class(w)).collect();
        let sentences: Vec<Vec<Symbol>> = decoded.iter().map(classes).collect();
        let candidate = |(decoded, classes): (Decoded, &Vec<Symbol>)| Candidate {
            features: self.own_features(&decoded, classes),
            decoded,
        };
        let mut candidates: Vec<_> = decoded.into_iter().zip(&sentences).map(candidate).collect();
        self.add_shared_features(&sentences, &mut candidates);
        candidates.sort_by(|a, b| self.score(b).total_cmp(&self.score(a)));
        Ok(candidates)
    }

    fn score(&self, candidate: &Candidate) -> f64 {
        dot(&self.weights.ranking, &candidate.features)
    }

    /// The rule behind an edge of the wordings; `None` for the edge that joins the pieces.
    pub(super) fn step(&self, tag: u32) -> Option<(usize, &[u32])> {
        let (origin, rule) = self.wordings.origin(tag);
        Some((rule as usize, self.guidance.parsed.parse.as_ref()?.step(origin)?.terminals))
    }

    fn own_features(&self, decoded: &Decoded, classes: &[Symbol]) -> Features {
        let (generator, mut features) = (self.guidance.generator, Features::default());
        for (rule, _) in decoded.derivation.steps().filter_map(|step| self.step(step.edge)) {
            let values = generator.rule_features(rule);
            features.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        }
        features[Term::Lm as usize] = self.guidance.fluency(classes);
        self.add_expected(classes, &mut features);
        if self.search == Search::Cube && generator.recipe.sum_derivations {
            features[Term::Derivations as usize] =
                decoded.score - dot(&self.weights.search, &features);
        }
        features
    }

    fn add_expected(&self, classes: &[Symbol], features: &mut Features) {
        let grams = self.guidance.book.grams_of(classes);
        let terms = EXPECTED.into_iter().zip([Term::ExampleBleu, Term::SourceBleu]);
        for (expectation, ((words, phrases), bleu)) in self.expectations.iter().zip(terms) {
            let Some(expectation) = expectation else { continue };
            let mut matches = [0.0; ORDER];
            for &(gram, length) in &grams {
                matches[length - 1] += f64::from(expectation.chances[gram]);
            }
            let steps = (classes.len() + 1) as f64;
            features[words as usize] = matches[0] - WORD_COST * steps;
            features[phrases as usize] = matches[1..].iter().sum::<f64>() - PHRASE_COST * steps;
            features[bleu as usize] =
                expected_bleu(matches, classes.len() + 2, expectation.length + 2.0);
        }
    }

    /// The features that are found for all candidates at once.
    fn add_shared_features(&self, sentences: &[Vec<Symbol>], candidates: &mut [Candidate]) {
        let chances = softmax(candidates.iter().map(|candidate| candidate.decoded.score));
        let mut set = |term: Term, values: Vec<f64>| {
            for (candidate, value) in candidates.iter_mut().zip(values) {
                candidate.features[term as usize] = value;
            }
        };
        set(Term::Consensus, consensus(sentences, &chances));
        match (self.source, &self.guidance.generator.next_word) {
            (Some(source), _) => source.fit(sentences).into_iter().for_each(|(t, v)| set(t, v)),
            (None, Some(model)) => {
                set(Term::GraphNetwork, model.scores(&self.graph_features, sentences))
            }
            (None, None) => {}
        }
    }
}
