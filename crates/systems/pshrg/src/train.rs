//! Training, from a treebank's items to a generator.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use semtrans_formats::delphin::Item;
use semtrans_learn::progress::Stage;
use semtrans_ngram::NgramModel;
use tracing::{info, warn};

use crate::generator::Parts;
use crate::inventory::Inventory;
use crate::lexicon::Lexicon;
use crate::model::Model;
use crate::orthography::Orthography;
use crate::treebank::Analysis;
use crate::{Generator, Recipe, TrainError, tune};

/// How many items are held in memory unaligned.
const BATCH: usize = 512;
/// At most one sentence in so many is held out.
const HELD_OUT: usize = 20;
/// Fewer held-out sentences would make the weights worse than their defaults.
const FEWEST_FOR_TUNING: usize = 100;

impl Generator {
    /// Ungrammatical items and repeated sentences are left out.
    pub fn train(
        items: impl IntoIterator<Item = Item>,
        recipe: &Recipe,
    ) -> Result<Self, TrainError> {
        recipe.check()?;
        let mut analyses = analyse(items.into_iter());
        if analyses.is_empty() {
            return Err(TrainError::NoAnalyses);
        }
        let orthography = Orthography::learn(&mut analyses);
        let held_out = hold_out(&mut analyses, recipe.tuning_sentences);
        let stage = Stage::begin("learning words and the language model", 2);
        let language_model = (recipe.lm_order > 0)
            .then(|| NgramModel::train(recipe.lm_order, analyses.iter().map(Analysis::words)))
            .transpose()?;
        stage.advance(1);
        let lexicon = Lexicon::learn(&analyses, recipe);
        stage.advance(1);
        let (inventory, trees) = Inventory::learn(&analyses, &lexicon);
        info!("estimating rules from {} sentences", analyses.len());
        let model = Model::learn(&trees, &lexicon, &inventory, recipe);
        let mut parts = Parts {
            recipe: recipe.clone(),
            sentences: analyses.len(),
            weights: model.weights(recipe),
            lexicon,
            inventory,
            model,
            orthography,
            language_model,
        };
        if !held_out.is_empty() {
            tune::tune(&mut parts, &held_out);
        }
        Ok(Self(parts))
    }
}

fn analyse(items: impl Iterator<Item = Item>) -> Vec<Analysis> {
    let stage = Stage::begin("aligning derivations", 0);
    let mut sentences = FxHashSet::default();
    let mut items =
        items.filter(|item| item.is_grammatical && sentences.insert(item.input.clone()));
    let (mut analyses, mut count) = (Vec::new(), 0);
    loop {
        let batch: Vec<Item> = items.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            break;
        }
        count += batch.len();
        analyses.par_extend(batch.par_iter().filter_map(|item| Some(Analysis::new(item)?.0)));
        stage.advance(batch.len());
    }
    if analyses.len() < count {
        warn!(
            "{} of {count} items have no derivation that aligns with their MRS",
            count - analyses.len()
        );
    }
    analyses
}

/// Removes up to `most` analyses, evenly spread.
fn hold_out(analyses: &mut Vec<Analysis>, most: usize) -> Vec<Analysis> {
    let count = most.min(analyses.len() / HELD_OUT);
    if count < FEWEST_FOR_TUNING {
        return Vec::new();
    }
    let (stride, mut position) = (analyses.len().div_ceil(count), 0);
    let is_held_out = |_: &mut Analysis| {
        position += 1;
        position % stride == 0
    };
    analyses.extract_if(.., is_held_out).collect()
}
