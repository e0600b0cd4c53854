//! Generation: from a meaning graph to its best sentences.
//!
//! The graph parser gives a forest, a search applies the language model, and the best strings are
//! then ranked by features that need the whole of a sentence.

mod chart;
mod consensus;
mod guidance;
mod ranking;
mod realise;
mod saved;
mod weights;
mod wordings;

use std::sync::OnceLock;

use semtrans_chart::GraphParser;
use semtrans_grammar::{Grammar, Rule};
use semtrans_graph::Symbol;
use semtrans_learn::extract::{RuleTable, START, is_slot_category};
use semtrans_learn::{Corpus, NextWord};
use semtrans_ngram::{NgramModel, WordId};
use smallvec::SmallVec;

pub use self::chart::Parsed;
pub use self::ranking::Job;
pub use self::weights::{Features, Term, Weights, fit_to_source};
use self::wordings::Menu;
use crate::estimate::Estimate;
use crate::features::of_graph;
use crate::memory::Memory;
use crate::recipe::{GenerationRecipe, Recipe};

/// Wordings kept for one production, the most frequent first.
const MAX_WORDINGS: usize = 40;

pub struct Generator {
    pub grammar: Grammar,
    /// For each rule: its probability given its production, that of the production given its
    /// nonterminal, the lexical scores both ways, and its count.
    pub rule_values: Vec<[f32; 5]>,
    pub lm: NgramModel,
    /// Its cues are the parts of the graph.
    next_word: Option<NextWord>,
    pub weights: Weights,
    recipe: GenerationRecipe,
    index: Index,
}

struct Index {
    parser: GraphParser,
    rules: Vec<SmallVec<[u32; 4]>>,
    /// By production, each made on first use.
    menus: Vec<OnceLock<Box<Menu>>>,
    /// By word.
    lm_words: Vec<WordId>,
}

impl Index {
    fn new(grammar: &Grammar, lm: &NgramModel, parser: Option<GraphParser>) -> Self {
        Self {
            parser: parser.unwrap_or_else(|| GraphParser::new(&grammar.productions)),
            rules: grammar.rules_by_production(),
            menus: grammar.productions.iter().map(|_| OnceLock::new()).collect(),
            lm_words: grammar.words.iter().map(|(_, word)| lm.word(word)).collect(),
        }
    }
}

impl Generator {
    pub fn train(
        corpus: &Corpus,
        table: &RuleTable,
        examples: &[usize],
        memory: &Memory,
        recipe: &Recipe,
    ) -> Result<Self, semtrans_ngram::TrainError> {
        let keep = |rule: usize, count: f32| {
            let production = table.grammar.production_of(rule);
            // A rule that adds no edge to its one child could apply without end.
            let is_cyclic = matches!(&production.children[..], [child]
                if production.labels().next().is_none()
                    && production.lhs != START
                    && !is_slot_category(&table.grammar.nonterminals[*child]));
            !is_cyclic && (table.is_minimal[rule] || count >= recipe.generation.rules.min_count)
        };
        let estimate = Estimate::new(table, corpus, examples, recipe.estimator, keep);
        let Estimate { grammar, counts, .. } = &estimate;
        let by_production = estimate.totals(|rule| grammar.rules[rule].production as usize);
        let by_category = estimate.totals(|rule| grammar.production_of(rule).lhs.index());
        let values = |&rule: &usize| {
            let words: Vec<Symbol> = grammar.rules[rule].words().collect();
            let labels: Vec<Symbol> = grammar.production_of(rule).labels().collect();
            [
                (counts[rule] / by_production[rule]).ln(),
                (by_production[rule] / by_category[rule]).ln(),
                memory.words_given_labels.score(&labels, &words) as f32,
                memory.labels_given_words.score(&words, &labels) as f32,
                counts[rule],
            ]
        };
        let most_frequent = grammar.rules_by_production().into_iter().flat_map(|mut rules| {
            rules.sort_by(|&a, &b| counts[b as usize].total_cmp(&counts[a as usize]));
            rules.into_iter().take(MAX_WORDINGS).map(|rule| rule as usize)
        });
        let kept: Vec<usize> = most_frequent.collect();
        let sentences =
            examples.iter().map(|&e| corpus.examples[e].words.iter().map(|&w| &corpus.words[w]));
        let with_cues =
            |&e: &usize| (of_graph(&corpus.examples[e].graph), &corpus.examples[e].words[..]);
        let next_word =
            || NextWord::train(&Vec::from_iter(examples.iter().map(with_cues)), recipe.seed);
        let (grammar, lm) = (
            grammar.restricted(kept.iter().copied()),
            NgramModel::train(recipe.generation.lm_order, sentences)?,
        );
        Ok(Self {
            index: Index::new(&grammar, &lm, None),
            next_word: recipe.generation.rerank.then(next_word),
            rule_values: kept.iter().map(values).collect(),
            grammar,
            lm,
            weights: Weights::initial(&recipe.generation, false),
            recipe: recipe.generation.clone(),
        })
    }

    fn rule_features(&self, rule: usize) -> [f64; Term::OF_A_RULE] {
        let [wording, production, words_given_edges, edges_given_words, count] =
            self.rule_values[rule].map(f64::from);
        let Rule { production: own, pieces } = &self.grammar.rules[rule];
        let words = (pieces.len() - self.grammar.productions[*own as usize].children.len()) as f64;
        [wording, production, words_given_edges, edges_given_words, 1.0, 1.0 / (1.0 + count), words]
    }
}
