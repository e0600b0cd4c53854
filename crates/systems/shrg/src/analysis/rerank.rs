//! Reranks complete graphs and calibrates their confidence.
//!
//! The first model has seen its training sentences, and trusts itself too much. This one has few
//! weights and learns them from held-out folds. "None of these graphs" is one of its options.

use rustc_hash::FxHashMap;
use semtrans_decode::Feature;
use semtrans_learn::Weights;
use semtrans_learn::choice::{Choice, fit, softmax};

use super::{Analyser, Hypothesis, log_probabilities};
use crate::features::{cues, of_graph, spelled_out};
use crate::lexicon::Tokens;
use crate::memory::Memory;

const COUNT: usize = 13;

/// Each with its weight before any data is seen. The last three describe "none of these".
const FEATURES: [(&str, f64); COUNT] = [
    ("analysis", 0.5),
    ("like_sentences", 0.1),
    ("seen_graph", 0.3),
    ("new_links", -0.4),
    ("unseen_paths", -0.2),
    ("skipped_content", -1.0),
    ("words_given_graph", 0.05),
    ("graph_given_words", 0.05),
    ("network", 0.25),
    ("edges", 0.0),
    ("none", -3.0),
    ("unknown_words", 1.5),
    ("length", 0.0),
];
pub static NAMES: [&str; COUNT] = semtrans_learn::feature_names!(FEATURES);
const OF_A_GRAPH: usize = 10;
const PRECISION: f64 = 4.0;

pub type Evidence = [f64; COUNT];

#[derive(Clone, Debug)]
pub struct Reranker {
    pub(super) weights: Weights<COUNT>,
    /// If not, the first model's order stands, and only confidence comes from here.
    pub(super) reorders: bool,
}

impl Default for Reranker {
    fn default() -> Self {
        Self { weights: Weights::new(&NAMES, FEATURES.map(|(_, weight)| weight)), reorders: false }
    }
}

pub struct Verdict {
    pub score: f64,
    pub confidence: f64,
}

/// Each graph's own features, then those of the sentence as the option "none of these".
fn options(evidence: impl Iterator<Item = Evidence> + Clone) -> Vec<Evidence> {
    let masked = |evidence: Evidence, of_graph: bool| {
        std::array::from_fn(
            |index| if (index < OF_A_GRAPH) == of_graph { evidence[index] } else { 0.0 },
        )
    };
    let none = evidence.clone().next().map(|first| masked(first, false));
    evidence.map(|each| masked(each, true)).chain(none).collect()
}

impl Reranker {
    /// Learns from lists of graphs, each with the position of the right one.
    pub fn train<'a>(
        lists: impl Iterator<Item = (&'a [Evidence], Option<usize>)>,
        reorders: bool,
    ) -> Self {
        let choice = |(evidence, right): (&[Evidence], Option<usize>)| Choice {
            options: options(evidence.iter().copied()),
            right: right.unwrap_or(evidence.len()),
        };
        let choices: Vec<_> =
            lists.filter(|(evidence, _)| !evidence.is_empty()).map(choice).collect();
        let fitted = fit(&choices, *Self::default().weights, PRECISION);
        Self { weights: Weights::new(&NAMES, fitted), reorders }
    }

    pub fn features(&self, evidence: &Evidence) -> Vec<Feature> {
        let weights = if self.reorders { &self.weights[..OF_A_GRAPH] } else { &[1.0] };
        let named = FEATURES.iter().zip(evidence).zip(weights);
        named
            .map(|((&(name, _), &value), &weight)| Feature { name: name.into(), value, weight })
            .collect()
    }

    pub fn score(&self, evidence: &Evidence) -> f64 {
        if self.reorders { self.weights.dot(&evidence[..OF_A_GRAPH]) } else { evidence[0] }
    }

    pub(super) fn judge(&self, hypotheses: &[Hypothesis]) -> Vec<Verdict> {
        let options = options(hypotheses.iter().map(|hypothesis| hypothesis.evidence));
        let confidences = softmax(options.iter().map(|option| self.weights.dot(option)));
        let verdict = |(h, confidence): (&Hypothesis, f64)| Verdict {
            score: self.score(&h.evidence),
            confidence,
        };
        hypotheses.iter().zip(confidences).map(verdict).collect()
    }
}

impl Analyser {
    pub(super) fn weigh_evidence(
        &self,
        hypotheses: &mut [Hypothesis],
        tokens: &Tokens,
        memory: &Memory,
        like_sentences: &[(usize, f32)],
    ) {
        let mut expected: FxHashMap<u64, f32> =
            FxHashMap::with_capacity_and_hasher(200, Default::default());
        for &(example, weight) in like_sentences {
            memory
                .graph_features(example)
                .iter()
                .for_each(|&f| *expected.entry(f).or_default() += weight);
        }
        let log_probabilities = log_probabilities(hypotheses);
        let best = (0..hypotheses.len())
            .max_by(|&a, &b| log_probabilities[a].total_cmp(&log_probabilities[b]));
        for (hypothesis, log_probability) in hypotheses.iter_mut().zip(log_probabilities) {
            let graph = &hypothesis.derived.graph;
            let mut features = of_graph(graph);
            let frequency = |feature: u64| memory.by_graph().frequency(feature);
            let seen = features.last().map_or(0, |&whole| frequency(whole));
            features.sort_unstable();
            features.dedup();
            let unseen = features.iter().filter(|&&feature| frequency(feature) == 0).count();
            let agreement = |f: &u64| {
                2.0 * f64::from(expected.get(f).copied().unwrap_or(0.0).clamp(0.0, 1.0)) - 1.0
            };
            let labels = spelled_out(graph);
            let words = &hypothesis.words;
            let skipped = hypothesis
                .derived
                .skipped(tokens)
                .map(|at| self.content(tokens.context[at]).powi(2));
            hypothesis.evidence = [
                log_probability,
                features.iter().map(agreement).sum(),
                (seen as f64).ln_1p(),
                memory.links.surprise(graph),
                unseen as f64,
                skipped.sum::<f32>().into(),
                memory.words_given_labels.score(&labels, words),
                memory.labels_given_words.score(words, &labels),
                memory.next_label.scores(&cues(words), std::slice::from_ref(&labels))[0],
                labels.len() as f64,
                1.0,
                tokens.unknown.len() as f64,
                tokens.context.len() as f64 / 4.0,
            ];
        }
        // These grow with the sentence, so they count from the first model's choice.
        let origin = best.map(|best| hypotheses[best].evidence).unwrap_or_default();
        for hypothesis in hypotheses {
            (6..OF_A_GRAPH).for_each(|index| hypothesis.evidence[index] -= origin[index]);
        }
    }
}
