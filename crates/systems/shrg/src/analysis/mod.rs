//! Analysis: from a sentence to its likeliest meaning graphs.
//!
//! CKY gives a forest whose rules may skip words. Cube pruning then builds the best subgraphs of
//! each span under a log-linear model, summing over the derivations of each, and a second, small
//! model reranks the complete graphs and says how likely each is to be right.

mod anchors;
mod derived;
mod parse;
mod parts;
mod rerank;
mod saved;
mod scorer;
mod scores;
mod train;
mod weights;

use semtrans_chart::StringParser;
use semtrans_decode::{Analysis, Reading, Width};
use semtrans_grammar::{Grammar, Template, Trace};
use semtrans_graph::{Graph, Symbol};
use semtrans_learn::choice::softmax;

pub use self::anchors::Anchors;
use self::derived::Derived;
pub use self::rerank::{Evidence, Reranker};
pub use self::train::Lesson;
use self::weights::Weights;
use crate::features::{of_sentence, text_hash};
use crate::lexicon::Tokens;
use crate::memory::Memory;

/// A word that expresses an edge this often carries content, and skipping it loses meaning.
const CONTENT: f32 = 0.75;
/// The same for a word in at least the share `COMMON` of the sentences.
const ALWAYS_CONTENT: f32 = 0.95;
const COMMON: f64 = 0.15;
/// Below this confidence, no word is assumed to be empty of meaning.
const DOUBTFUL: f64 = 0.15;

pub struct Analyser {
    pub grammar: Grammar,
    /// For each rule, how often it was seen.
    pub counts: Vec<f32>,
    /// For each rule, a score that training does not change.
    priors: Vec<f32>,
    /// For each word, how often it is the main word of an edge.
    content: Vec<f32>,
    weights: Weights,
    beam: usize,
    pub reranker: Reranker,
    index: Index,
}

struct Index {
    parser: StringParser,
    /// By production.
    templates: Vec<Template>,
}

impl Index {
    fn new(grammar: &Grammar, parser: Option<StringParser>) -> Self {
        let hash = |label: &Symbol| text_hash(&grammar.labels[*label]);
        Self {
            parser: parser.unwrap_or_else(|| StringParser::for_grammar(grammar)),
            templates: grammar
                .productions
                .iter()
                .map(|p| Template::new(&p.fragment, hash))
                .collect(),
        }
    }
}

/// A graph that the search found.
pub struct Hypothesis {
    derived: Derived,
    score: f64,
    pub evidence: Evidence,
    /// The sentence with its names as placeholders.
    pub words: Vec<Symbol>,
}

impl Hypothesis {
    pub fn graph(&self, analyser: &Analyser, tokens: &Tokens) -> Graph {
        self.derived.plain_graph(&analyser.grammar, tokens).0
    }
}

impl Analyser {
    fn content(&self, word: Symbol) -> f32 {
        self.content.get(word.index()).copied().unwrap_or(0.0)
    }

    /// Whether skipping the word loses meaning. A very common one, like "in", often carries an
    /// edge but is also a part of set phrases.
    fn is_missed(&self, word: Symbol, memory: &Memory) -> bool {
        self.content(word)
            >= if memory.share_with(word) >= COMMON { ALWAYS_CONTENT } else { CONTENT }
    }

    /// The graphs near the best, each with its evidence, and the training
    /// examples that explain the sentence.
    pub fn hypotheses(
        &self,
        tokens: &Tokens,
        memory: &Memory,
        width: Width,
    ) -> (Vec<Hypothesis>, Vec<(usize, f32)>) {
        let mut hypotheses = self.search(tokens, width);
        // Words that are all empty of meaning say nothing about the domain.
        hypotheses
            .retain(|h| h.derived.used(tokens).any(|at| self.content(tokens.context[at]) > 0.5));
        let explain = |first: &Hypothesis| memory.by_sentence().explain(&of_sentence(&first.words));
        let like_sentences = hypotheses.first().map(explain).unwrap_or_default();
        self.weigh_evidence(&mut hypotheses, tokens, memory, &like_sentences);
        (hypotheses, like_sentences)
    }

    pub fn analyse(
        &self,
        tokens: Tokens,
        memory: &Memory,
        k: usize,
        width: Width,
        explain: bool,
    ) -> Analysis {
        let (hypotheses, like_sentences) = self.hypotheses(&tokens, memory, width);
        let mut ranked: Vec<_> = hypotheses.iter().zip(self.reranker.judge(&hypotheses)).collect();
        ranked.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
        let reading = |(hypothesis, verdict): (&Hypothesis, rerank::Verdict)| {
            let (graph, parts) = hypothesis.derived.plain_graph(&self.grammar, &tokens);
            let matters = |&at: &usize| {
                verdict.confidence < DOUBTFUL || self.is_missed(tokens.context[at], memory)
            };
            Reading {
                graph,
                confidence: verdict.confidence,
                features: self.reranker.features(&hypothesis.evidence),
                skipped: hypothesis.derived.skipped(&tokens).filter(matters).collect(),
                trace: if explain {
                    hypothesis.derived.trace(&self.grammar, &tokens, &parts)
                } else {
                    Trace::default()
                },
                words: hypothesis.words.clone(),
            }
        };
        let readings = ranked.into_iter().take(k).map(reading).collect();
        Analysis {
            tokens: tokens.texts,
            closing: tokens.closing,
            unknown: tokens.unknown,
            readings,
            like_examples: like_sentences,
        }
    }
}

fn log_probabilities(hypotheses: &[Hypothesis]) -> Vec<f64> {
    softmax(hypotheses.iter().map(|h| h.score)).into_iter().map(|p| p.max(1e-30).ln()).collect()
}
