//! Every choice in training. `configs/default.toml` explains each.

use semtrans_decode::Search;
use semtrans_learn::Estimator;
use semtrans_learn::align::Aligner;
use semtrans_learn::extract::{Extractor, RuleShape};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    pub seed: u64,
    pub aligner: Aligner,
    pub extractor: Extractor,
    pub estimator: Estimator,
    /// Parts of the data that are held out in turn, for tuning and for calibrating confidence.
    pub folds: usize,
    pub analysis: AnalysisRecipe,
    pub generation: GenerationRecipe,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AnalysisRecipe {
    /// Passes of discriminative training. With none, rule probabilities alone decide.
    pub epochs: usize,
    pub rerank: bool,
    /// Subgraphs kept for each span and nonterminal.
    pub beam: usize,
    pub rules: RuleShape,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GenerationRecipe {
    pub lm_order: usize,
    pub search: Search,
    /// Strings kept for each subgraph and nonterminal.
    pub beam: usize,
    pub sum_derivations: bool,
    /// Whether outputs are compared with each other, with like examples and with the source.
    pub rerank: bool,
    pub tuning_rounds: usize,
    pub rules: RuleShape,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            seed: 1,
            aligner: Aligner::Sampled,
            extractor: Extractor::AllSpans,
            estimator: Estimator::Counts,
            folds: 4,
            analysis: AnalysisRecipe {
                epochs: 6,
                rerank: true,
                beam: 8,
                rules: RuleShape {
                    max_rank: 2,
                    max_holes: 2,
                    max_edges: 3,
                    max_words: 3,
                    max_template_edges: 3,
                    max_context_edges: 3,
                    unaligned_words: false,
                    min_count: 1.5,
                },
            },
            generation: GenerationRecipe {
                lm_order: 3,
                search: Search::Cube,
                beam: 20,
                sum_derivations: true,
                rerank: true,
                tuning_rounds: 3,
                rules: RuleShape {
                    max_rank: 2,
                    max_holes: 2,
                    max_edges: 3,
                    max_words: 8,
                    max_template_edges: 12,
                    max_context_edges: 2,
                    unaligned_words: true,
                    min_count: 0.3,
                },
            },
        }
    }
}

impl Recipe {
    /// Names a setting that is out of range.
    pub fn check(&self) -> Result<(), String> {
        let (analysis, generation) = (&self.analysis, &self.generation);
        let mut settings = vec![
            ("folds", self.folds, 0..=20),
            ("analysis.epochs", analysis.epochs, 0..=1000),
            ("analysis.beam", analysis.beam, 1..=1000),
            ("generation.beam", generation.beam, 1..=1000),
            ("generation.lm_order", generation.lm_order, 1..=semtrans_ngram::MAX_ORDER),
            ("generation.tuning_rounds", generation.tuning_rounds, 0..=100),
        ];
        for rules in [&analysis.rules, &generation.rules] {
            settings.extend([
                ("max_rank", rules.max_rank, 1..=6),
                ("max_holes", rules.max_holes, 0..=6),
            ]);
        }
        match settings.into_iter().find(|(_, value, range)| !range.contains(value)) {
            Some((name, value, range)) => Err(format!(
                "{name} is {value}, but must be from {} to {}",
                range.start(),
                range.end()
            )),
            None => Ok(()),
        }
    }
}
