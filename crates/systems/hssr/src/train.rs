//! From counts to a tuned model.

use rayon::prelude::*;
use semtrans_learn::progress::{Stage, checkpoint};
use semtrans_ngram::NgramModel;
use tracing::info;

use crate::align::Alignment;
use crate::articles::Articles;
use crate::counts::Counts;
use crate::extract::Extractor;
use crate::features::INITIAL_WEIGHTS;
use crate::forms::Forms;
use crate::function_words::{self, Observation, WordModel};
use crate::input::Tree;
use crate::order::{self, OrderModel, Pair};
use crate::run::Run;
use crate::table::Table;
use crate::{Example, Generator, Recipe, Shard, TrainError, tokens, tune};

/// Weights tuned on fewer sentences are worse than those that tuning starts from.
const MIN_HELD_OUT: usize = 50;

impl Generator {
    /// The examples are streamed. The model does not depend on their order.
    pub fn train(
        examples: impl IntoIterator<Item = Example>,
        recipe: &Recipe,
    ) -> Result<Self, TrainError> {
        Self::from_shard(Shard::count(examples, recipe)?, recipe)
    }

    /// `shard` has been counted or merged under the same recipe.
    pub fn from_shard(Shard(mut counts): Shard, recipe: &Recipe) -> Result<Self, TrainError> {
        info!("counted the rules of {} sentences", sentence_count(&counts));
        let sample: Vec<_> = std::mem::take(&mut counts.sample).into_iter().collect();
        // All analyses of one sentence fall on the same side.
        let wanted = recipe.tuning.sentences.min(sample.len() / 10);
        let is_tuned = wanted >= MIN_HELD_OUT && recipe.tuning.rounds > 0;
        let split =
            sample.partition_point(|((checksum, _), _)| is_tuned && *checksum < sample[wanted].0.0);
        let (held_out, rest) = sample.split_at(split);

        let examples = || rest.par_iter().map(|((_, packed), _)| unpack(packed));
        let epochs = usize::from(recipe.order_model) * order::EPOCHS
            + usize::from(recipe.word_model) * function_words::EPOCHS;
        let stage = Stage::begin("learning word order and function words", epochs);
        let models = rayon::join(
            || {
                recipe.order_model.then(|| {
                    OrderModel::train(
                        examples().flat_map_iter(|e| observe(&e, ordered_pairs)).collect(),
                        &stage,
                    )
                })
            },
            || {
                recipe.word_model.then(|| {
                    WordModel::train(
                        examples().flat_map_iter(|e| observe(&e, word_sites)).collect(),
                        &stage,
                    )
                })
            },
        );
        let models = (models.0.unwrap_or_default(), models.1.unwrap_or_default());
        if held_out.is_empty() {
            return Self::estimate(&counts, &Run::default(), recipe, models);
        }
        let copies =
            held_out.iter().flat_map(|((_, packed), copies)| (0..*copies).map(|_| unpack(packed)));
        let held_counts = Counts::of(copies, recipe.rules)?;
        counts.combine_words(&held_counts, u32::saturating_sub);
        let mut blind = Self::estimate(&counts, &held_counts.rules, recipe, models)?;
        let examples: Vec<Example> =
            held_out.iter().map(|((_, packed), _)| unpack(packed)).collect();
        tune::tune(&mut blind, &examples);
        counts.combine_words(&held_counts, u32::saturating_add);
        let Self { order, function_words, weights, .. } = { blind };
        Ok(Self {
            weights,
            ..Self::estimate(&counts, &Run::default(), recipe, (order, function_words))?
        })
    }

    fn estimate(
        counts: &Counts,
        held_out: &Run,
        recipe: &Recipe,
        (order, function_words): (OrderModel, WordModel),
    ) -> Result<Self, TrainError> {
        let sentences = sentence_count(counts);
        let scheme = counts.scheme.filter(|_| sentences > 0).ok_or(TrainError::NoExamples)?;
        // Each sentence counts once here, since copies would upset the language model's discounts.
        let seen = counts.sentences.iter().filter(|(_, count)| **count > 0);
        let mut text: Vec<&str> = seen.map(|(sentence, _)| sentence.as_str()).collect();
        text.sort_unstable();
        let stage = Stage::begin("estimating rules and the language model", 2);
        let (table, lm) = rayon::join(
            || Table::new(&counts.rules, held_out, recipe.min_count),
            || {
                NgramModel::train(
                    recipe.lm_order,
                    text.iter().map(|line| line.split(' ').map(tokens::for_lm)),
                )
            },
        );
        stage.advance(1);
        let (recipe, forms, lm) = (recipe.clone(), Forms::new(&counts.forms), lm?);
        let articles =
            if forms.knows("a", "an") { Articles::new(&text) } else { Articles::default() };
        stage.advance(1);
        Ok(Self {
            recipe,
            scheme,
            sentences,
            table,
            forms,
            order,
            function_words,
            articles,
            lm,
            weights: INITIAL_WEIGHTS,
        })
    }
}

fn unpack(packed: &[u8]) -> Example {
    postcard::from_bytes(packed).expect("the sample holds packed examples")
}

fn sentence_count(counts: &Counts) -> u64 {
    counts.sentences.values().map(|&count| u64::from(count)).sum()
}

/// What `look` finds at each node of the example that can be learned from.
fn observe<T>(example: &Example, look: fn(&Tree, &Extractor, usize) -> Vec<T>) -> Vec<T> {
    checkpoint();
    let tree = Tree::new(&example.graph, example.scheme);
    let alignment = Alignment::new(example, &tree);
    let extractor = Extractor::new(&tree, &alignment);
    let nodes = (0..tree.nodes.len()).filter(|node| !alignment.hidden_passives.contains(node));
    nodes.flat_map(|node| look(&tree, &extractor, node)).collect()
}

fn ordered_pairs(tree: &Tree, extractor: &Extractor, node: usize) -> Vec<Pair> {
    let units = extractor.positions(node).zip(order::units(tree, node));
    let mut units: Vec<_> = units.filter(|(position, _)| position.is_some()).collect();
    units.sort_by_key(|(position, _)| *position);
    let (parent, mut pairs) = (tree.nodes[node].about.cues, Vec::new());
    for (at, (_, first)) in units.iter().enumerate() {
        pairs.extend(units[at + 1..].iter().map(|(_, second)| [parent, *first, *second]));
    }
    pairs
}

fn word_sites(tree: &Tree, extractor: &Extractor, node: usize) -> Vec<Observation> {
    extractor.sites(node).into_iter().map(|(site, words)| (site.features(tree), words)).collect()
}
