//! From counts to a tuned model.

use rayon::prelude::*;
use semtrans_ngram::NgramModel;
use tracing::info;

use crate::align::Alignment;
use crate::counts::Counts;
use crate::extract::Extractor;
use crate::features::INITIAL_WEIGHTS;
use crate::forms::Forms;
use crate::input::Tree;
use crate::order::{self, OrderModel, Pair};
use crate::table::Table;
use crate::{Example, Generator, Recipe, TrainError, shard, tokens, tune};

/// Weights tuned on fewer sentences are worse than those that tuning starts from.
const MIN_HELD_OUT: usize = 50;

impl Generator {
    /// The examples are streamed. The model does not depend on their order.
    pub fn train(
        examples: impl IntoIterator<Item = Example>,
        recipe: &Recipe,
    ) -> Result<Self, TrainError> {
        recipe.check()?;
        Self::from_counts(Counts::of(examples, recipe.rules)?, recipe)
    }

    /// The very model that [`Generator::train`] gives for all the shards' examples together.
    pub fn from_shards(
        shards: impl IntoIterator<Item = impl AsRef<[u8]>>,
        recipe: &Recipe,
    ) -> Result<Self, TrainError> {
        recipe.check()?;
        Self::from_counts(shard::sum(shards, recipe)?, recipe)
    }

    fn from_counts(mut counts: Counts, recipe: &Recipe) -> Result<Self, TrainError> {
        info!("counted {} rules in {} sentences", counts.rules.len(), sentence_count(&counts));
        let sample: Vec<_> = std::mem::take(&mut counts.sample).into_iter().collect();
        // All analyses of one sentence fall on the same side.
        let wanted = recipe.tuning.sentences.min(sample.len() / 10);
        let is_tuned = wanted >= MIN_HELD_OUT && recipe.tuning.rounds > 0;
        let split =
            sample.partition_point(|((checksum, _), _)| is_tuned && *checksum < sample[wanted].0.0);
        let (held_out, rest) = sample.split_at(split);

        let order = match recipe.order_model {
            true => OrderModel::train(
                rest.par_iter()
                    .flat_map_iter(|((_, packed), _)| ordered_pairs(&unpack(packed)))
                    .collect(),
            ),
            false => OrderModel::default(),
        };
        if held_out.is_empty() {
            return Self::estimate(&counts, recipe, order);
        }
        let copies =
            held_out.iter().flat_map(|((_, packed), copies)| (0..*copies).map(|_| unpack(packed)));
        let held_counts = Counts::of(copies, recipe.rules)?;
        counts.combine(&held_counts, u32::saturating_sub);
        let mut blind = Self::estimate(&counts, recipe, order)?;
        let examples: Vec<Example> =
            held_out.iter().map(|((_, packed), _)| unpack(packed)).collect();
        tune::tune(&mut blind, &examples);
        counts.combine(&held_counts, u32::saturating_add);
        let Self { order, weights, .. } = { blind };
        Ok(Self { weights, ..Self::estimate(&counts, recipe, order)? })
    }

    fn estimate(counts: &Counts, recipe: &Recipe, order: OrderModel) -> Result<Self, TrainError> {
        let sentences = sentence_count(counts);
        let scheme = counts.scheme.filter(|_| sentences > 0).ok_or(TrainError::NoExamples)?;
        let (table, lm) = rayon::join(
            || Table::new(counts, recipe.min_count),
            || language_model(counts, recipe.lm_order),
        );
        let (recipe, forms) = (recipe.clone(), Forms::new(&counts.forms));
        Ok(Self {
            recipe,
            scheme,
            sentences,
            table,
            forms,
            order,
            lm: lm?,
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

/// Each sentence counts once, since copies would upset the discounts.
fn language_model(counts: &Counts, order: usize) -> Result<NgramModel, TrainError> {
    let seen = counts.sentences.iter().filter(|(_, count)| **count > 0);
    let mut sentences: Vec<&str> = seen.map(|(sentence, _)| sentence.as_str()).collect();
    sentences.sort_unstable();
    Ok(NgramModel::train(
        order,
        sentences.iter().map(|sentence| sentence.split(' ').map(tokens::for_lm)),
    )?)
}

fn ordered_pairs(example: &Example) -> Vec<Pair> {
    let tree = Tree::new(&example.graph, example.scheme);
    let alignment = Alignment::new(example, &tree);
    let extractor = Extractor::new(&tree, &alignment);
    let mut pairs = Vec::new();
    for (index, node) in tree.nodes.iter().enumerate() {
        let units = extractor.positions(index).zip(order::units(&tree, index));
        let mut units: Vec<_> = units.filter(|(position, _)| position.is_some()).collect();
        units.sort_by_key(|(position, _)| *position);
        for (at, (_, first)) in units.iter().enumerate() {
            pairs.extend(
                units[at + 1..].iter().map(|(_, second)| [node.about.cues, *first, *second]),
            );
        }
    }
    pairs
}
