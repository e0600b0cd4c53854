//! Searches one graph's forest, and gives each string that was found all of its features.

use rustc_hash::FxHashMap;
use semtrans_decode::{DecodeError, Decoded, Effort, LanguageModel, Search, Wordings};
use semtrans_forest::Beam;
use semtrans_graph::Symbol;
use semtrans_learn::LexicalTable;
use semtrans_learn::choice::{dot, softmax};
use semtrans_metrics::bleu::ORDER;

use super::guidance::{Guidance, PHRASE_COST};
use super::{Features, Generator, Parsed, Term, Weights};
use crate::features::{BOUNDARY, mix, of_graph};
use crate::memory::Memory;

/// How far below the best derivation the search still looks.
const MARGIN: f64 = 25.0;
/// The size to which a lattice is pruned. Larger ones cost seconds and change little.
pub const LATTICE_ARCS: usize = 2500;

/// The sentence that is being translated, where its language was trained with this one.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub words: &'a [Symbol],
    /// The examples that explain it, with their weights.
    pub examples: &'a [(usize, f32)],
    pub text_given_source: &'a LexicalTable,
    pub source_given_text: &'a LexicalTable,
}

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
}

impl<'a> Job<'a> {
    /// `None` if no rule applies anywhere in the graph.
    pub fn new(
        generator: &'a Generator,
        memory: &'a Memory,
        parsed: &'a Parsed,
        weights: &'a Weights,
        source: Option<Source<'a>>,
    ) -> Option<Self> {
        let wordings = generator.wordings(parsed, &weights.search)?;
        let book = memory.phrasebook();
        let by_graph = generator
            .recipe
            .rerank
            .then(|| book.expect(&memory.by_graph().explain(&of_graph(&parsed.shape))));
        let expectations = [by_graph, source.map(|source| book.expect(source.examples))];
        let guidance = Guidance { generator, parsed, book, expectations, weights: &weights.search };
        Some(Self { guidance, wordings, weights, source })
    }

    /// At least `k` strings if there are so many, best first.
    pub fn candidates(
        &self,
        search: Option<Search>,
        k: usize,
    ) -> Result<Vec<Candidate>, DecodeError> {
        let recipe = &self.guidance.generator.recipe;
        let effort = Effort {
            beam: Beam {
                pops: recipe.beam,
                width: recipe.beam,
                margin: if k > recipe.beam { f64::INFINITY } else { MARGIN },
            },
            sum_derivations: recipe.sum_derivations,
            lattice_arcs: LATTICE_ARCS,
            ..Effort::default()
        };
        let decode = |guidance: &Guidance| {
            self.wordings.decode(
                guidance,
                search.unwrap_or(recipe.search),
                effort,
                k.max(recipe.beam),
            )
        };
        let mut decoded = decode(&self.guidance)?;
        // A misaligned rule can say a part of the graph twice, which changes the meaning.
        let labels: Vec<Symbol> =
            self.guidance.parsed.shape.edges().iter().map(|edge| edge.label).collect();
        let is_clean = |decoded: &Decoded| !has_repeat(&decoded.words, 3);
        if recipe.rerank && !has_repeat(&labels, 1) {
            if !decoded.iter().any(is_clean) {
                // Predicted phrases drew the whole beam to repeats, so search without them.
                decoded = decode(&Guidance { expectations: [None, None], ..self.guidance })?;
                decoded.iter_mut().for_each(|found| found.score = self.derivation_score(found));
            }
            if decoded.iter().any(is_clean) {
                decoded.retain(is_clean);
            }
        }
        let sentences: Vec<Vec<Symbol>> = decoded
            .iter()
            .map(|d| d.words.iter().map(|&word| self.guidance.class(word)).collect())
            .collect();
        let consensus =
            consensus(&sentences, &softmax(decoded.iter().map(|decoded| decoded.score)));
        let candidate = |((decoded, classes), consensus): ((Decoded, &Vec<Symbol>), f64)| {
            let mut features = self.search_features(&decoded, classes);
            features[Term::Consensus as usize] = consensus;
            self.add_sentence_features(classes, &mut features);
            Candidate { decoded, features }
        };
        let mut candidates: Vec<_> =
            decoded.into_iter().zip(&sentences).zip(consensus).map(candidate).collect();
        candidates.sort_by(|a, b| self.score(b).total_cmp(&self.score(a)));
        Ok(candidates)
    }

    pub fn score(&self, candidate: &Candidate) -> f64 {
        dot(&self.weights.ranking, &candidate.features)
    }

    /// The rule behind an edge of the wordings; `None` for the edge that joins the pieces.
    pub(super) fn step(&self, tag: u32) -> Option<(usize, &[u32])> {
        let (origin, rule) = self.wordings.origin(tag);
        Some((rule as usize, self.guidance.parsed.parse.as_ref()?.step(origin)?.terminals))
    }

    /// The search's score for the one derivation.
    fn derivation_score(&self, decoded: &Decoded) -> f64 {
        let rules: f64 =
            decoded.derivation.steps().map(|step| self.wordings.score(step.edge)).sum();
        rules + self.guidance.sentence(&decoded.words)
    }

    fn search_features(&self, decoded: &Decoded, classes: &[Symbol]) -> Features {
        let mut features = Features::default();
        for (rule, _) in decoded.derivation.steps().filter_map(|step| self.step(step.edge)) {
            features
                .iter_mut()
                .zip(self.guidance.generator.rule_features(rule))
                .for_each(|(sum, value)| *sum += value);
        }
        classes.iter().chain([&BOUNDARY]).fold(self.guidance.begin(), |state, &class| {
            self.guidance.advance(state, class, |term, value| features[term] += value)
        });
        features[Term::Derivations as usize] = decoded.score - dot(&self.weights.search, &features);
        features
    }

    fn add_sentence_features(&self, classes: &[Symbol], features: &mut Features) {
        let grams = self.guidance.book.grams_of(classes);
        let terms =
            [(Term::ExampleBleu, Term::ExamplePhrases), (Term::SourceBleu, Term::SourcePhrases)];
        for (expectation, (term, phrases)) in self.guidance.expectations.iter().zip(terms) {
            let Some(expectation) = expectation else { continue };
            let mut matches = [0.0; ORDER];
            grams.iter().for_each(|&(gram, length)| {
                matches[length - 1] += f64::from(expectation.chances[gram])
            });
            // The search cannot see that a phrase is a repeat, and would gain by saying it again.
            features[phrases as usize] =
                matches[1..].iter().sum::<f64>() - PHRASE_COST * (classes.len() + 1) as f64;
            features[term as usize] =
                expected_bleu(matches, classes.len() + 2, expectation.length + 2.0);
        }
        if let Some(source) = self.source {
            features[Term::SourceGivenText as usize] =
                source.source_given_text.score(classes, source.words);
            features[Term::TextGivenSource as usize] =
                source.text_given_source.score(source.words, classes);
        }
    }
}

/// Whether some run of `length` symbols occurs twice.
fn has_repeat(symbols: &[Symbol], length: usize) -> bool {
    let mut runs = symbols.windows(length).enumerate();
    runs.any(|(start, run)| symbols[start + 1..].windows(length).any(|later| later == run))
}

/// Smoothed BLEU, from 0 to 1, against a reference that is known only in expectation.
fn expected_bleu(matches: [f64; ORDER], length: usize, expected_length: f64) -> f64 {
    let precision =
        |order: usize| (matches[order] + 0.5) / (length.saturating_sub(order) as f64 + 0.5);
    let brevity = (1.0 - expected_length / length.max(1) as f64).min(0.0);
    (0..ORDER).map(precision).product::<f64>().sqrt().sqrt() * brevity.exp()
}

/// Minimum Bayes risk by expected n-grams (DeNero, Chiang and Knight 2009).
fn consensus(sentences: &[Vec<Symbol>], probabilities: &[f64]) -> Vec<f64> {
    let grams = |words: &Vec<Symbol>| {
        let from = |start: usize| {
            let ends = words[start..].iter().take(ORDER).enumerate();
            ends.scan(1, |hash, (order, word)| {
                *hash = mix(*hash, word.0);
                Some(*hash << 2 | order as u64)
            })
        };
        let mut grams: Vec<u64> = (0..words.len()).flat_map(from).collect();
        grams.sort_unstable();
        grams.dedup();
        grams
    };
    let grams: Vec<Vec<u64>> = sentences.iter().map(grams).collect();
    let mut chances: FxHashMap<u64, f64> =
        FxHashMap::with_capacity_and_hasher(256, Default::default());
    let mut length = 0.0;
    for ((words, grams), probability) in sentences.iter().zip(&grams).zip(probabilities) {
        grams.iter().for_each(|&gram| *chances.entry(gram).or_default() += probability);
        length += probability * words.len() as f64;
    }
    let gain = |(words, grams): (&Vec<Symbol>, &Vec<u64>)| {
        let mut matches = [0.0; ORDER];
        grams.iter().for_each(|gram| matches[(gram & 3) as usize] += chances[gram]);
        expected_bleu(matches, words.len(), length)
    };
    sentences.iter().zip(&grams).map(gain).collect()
}
