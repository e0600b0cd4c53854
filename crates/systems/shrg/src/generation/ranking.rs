//! Searches one graph's forest, and gives the best strings that were found all of their features.

use semtrans_decode::{Decoded, Effort, Found, Request, Wordings};
use semtrans_forest::{Beam, Merge};
use semtrans_graph::Symbol;
use semtrans_learn::choice::softmax;
use semtrans_metrics::bleu::ORDER;

use super::consensus::{consensus, expected_bleu};
use super::guidance::{EXPECTED, Guidance, PHRASE_COST, WORD_COST};
use super::{Features, Generator, Parsed, Term, Weights};
use crate::features::of_graph;
use crate::memory::Memory;
use crate::phrasebook::Expectation;
use crate::source::Source;

/// How far below the best derivation the search still looks.
const MARGIN: f64 = 18.0;
/// How many more combinations are tried for a whole sentence than for a part.
const SENTENCE_EFFORT: usize = 5;
/// How many strings are ranked by all features. Others all but never win.
const SHORTLIST: usize = 12;
/// For each unit of the beam, the arcs of a lattice for one word, and the strings to rerank.
const ARCS: usize = 6;
const RERANKED: usize = 25;
/// A lattice compares whole sentences by their estimates, so it needs less margin.
const LATTICE_MARGIN: f64 = 12.0;

pub struct Candidate {
    pub decoded: Decoded,
    pub features: Features,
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
    pub(super) request: &'a Request<'a>,
}

impl<'a> Job<'a> {
    /// `None` if no rule applies anywhere in the graph.
    pub fn new(
        generator: &'a Generator,
        memory: &'a Memory,
        parsed: &'a Parsed,
        weights: &'a Weights,
        source: Option<Source<'a>>,
        request: &'a Request,
    ) -> Option<Self> {
        let (book, recipe) = (memory.phrasebook(), &generator.recipe);
        let graph_features = of_graph(&parsed.shape);
        let by_graph = || book.expect(&memory.by_graph().explain(&graph_features));
        let by_source = source.map(|source| book.expect(source.like_sentences));
        let expectations = [recipe.rerank.then(by_graph), by_source];
        let guidance = Guidance::new(generator, parsed, book, &expectations, &weights.search);
        let wordings = generator.wordings(&guidance, &weights.search, request.width)?;
        Some(Self { guidance, wordings, weights, source, graph_features, expectations, request })
    }

    fn effort(&self) -> Effort {
        let recipe = &self.guidance.generator.recipe;
        let beam = Beam { pops: recipe.beam, width: recipe.beam, margin: MARGIN };
        let effort = Effort {
            merge: if recipe.sum_derivations { Merge::Sum } else { Merge::Max },
            beam,
            sentence_pops: SENTENCE_EFFORT * recipe.beam,
            lattice: Beam { pops: ARCS * recipe.beam, width: recipe.beam, margin: LATTICE_MARGIN },
            rerank_depth: RERANKED * recipe.beam,
        };
        effort.widened(self.request.width)
    }

    fn shortlist_length(&self) -> usize {
        self.request.width.count(SHORTLIST)
    }

    /// The shortlist, and as many more strings as were asked for.
    pub fn search(&self) -> Found {
        let Request { k, search, lattice, .. } = *self.request;
        let search = search.unwrap_or(self.guidance.generator.recipe.search);
        let count = k.max(self.shortlist_length());
        self.wordings.decode(&self.guidance, search, self.effort(), count, lattice)
    }

    /// Takes the shortlist out of what the search found, and ranks it.
    pub fn rank(&self, found: &mut Vec<Decoded>) -> Vec<Candidate> {
        let shortlist = found.drain(..found.len().min(self.shortlist_length()));
        let mut candidates: Vec<_> = shortlist.map(|decoded| self.candidate(decoded)).collect();
        self.add_shared_features(&mut candidates);
        candidates.sort_by(|a, b| self.score(b).total_cmp(&self.score(a)));
        candidates
    }

    /// With the features that do not depend on other strings.
    pub fn candidate(&self, decoded: Decoded) -> Candidate {
        Candidate { features: self.own_features(&decoded, &self.classes(&decoded)), decoded }
    }

    fn classes(&self, decoded: &Decoded) -> Vec<Symbol> {
        decoded.words.iter().map(|&word| self.guidance.class(word)).collect()
    }

    fn score(&self, candidate: &Candidate) -> f64 {
        self.weights.ranking.dot(&candidate.features)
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
        if generator.recipe.sum_derivations {
            features[Term::Derivations as usize] =
                decoded.score - self.weights.search.dot(&features);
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
    fn add_shared_features(&self, candidates: &mut [Candidate]) {
        let sentences = &Vec::from_iter(candidates.iter().map(|each| self.classes(&each.decoded)));
        let chances = softmax(candidates.iter().map(|candidate| candidate.decoded.score));
        let mut set = |term: Term, values: Vec<f64>| {
            for (candidate, value) in candidates.iter_mut().zip(values) {
                candidate.features[term as usize] = value;
            }
        };
        set(Term::Consensus, consensus(sentences, &chances));
        match (self.source, &self.guidance.generator.next_word) {
            (Some(source), _) => {
                let terms = [Term::SourceGivenText, Term::TextGivenSource, Term::SourceNetwork];
                terms.into_iter().zip(source.fit(sentences)).for_each(|(t, values)| set(t, values));
            }
            (None, Some(model)) => {
                set(Term::GraphNetwork, model.scores(&self.graph_features, sentences))
            }
            (None, None) => {}
        }
    }
}
