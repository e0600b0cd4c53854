//! All that training takes from its examples. Counts add up, so they can be made in any parts.

use std::collections::BTreeMap;
use std::hash::Hash;

use rayon::prelude::*;
use semtrans_graph::{Label, Symbol};
use semtrans_learn::progress::{Stage, checkpoint};
use serde::{Deserialize, Serialize};
use tracing::warn;

use crate::align::Alignment;
use crate::extract::Extractor;
use crate::forms::{self, FormKey};
use crate::fragment::{self, Labels, Part};
use crate::input::{Scheme, Tree};
use crate::limits::{MAX_NODES, is_too_large};
use crate::run::{Found, Pile, Run};
use crate::tally::Tally;
use crate::{Example, RuleRecipe, TrainError};

/// How many examples are kept whole, for the order model and for tuning.
const SAMPLE_SIZE: usize = 40_000;
/// How many examples one thread counts before its counts are merged.
const CHUNK: usize = 250;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    pub recipe: RuleRecipe,
    pub scheme: Option<Scheme>,
    pub rules: Run,
    pub forms: Tally<(FormKey, Label)>,
    /// Tokens with spaces between.
    pub sentences: Tally<Label>,
    /// The examples whose sentences have the lowest checksums, packed, with their copies.
    pub sample: BTreeMap<(u32, Vec<u8>), u32>,
}

impl Counts {
    pub fn of(
        examples: impl IntoIterator<Item = Example>,
        recipe: RuleRecipe,
    ) -> Result<Self, TrainError> {
        let stage = Stage::begin("counting rules", 0);
        let mut examples = examples.into_iter().inspect(|_| checkpoint()).fuse();
        let batches = std::iter::from_fn(|| {
            let batch: Vec<Example> =
                examples.by_ref().take(4 * CHUNK * rayon::current_num_threads()).collect();
            let parts = batch
                .par_chunks(CHUNK)
                .map(|chunk| Self::of_chunk(chunk, recipe).inspect(|_| stage.advance(chunk.len())));
            (!batch.is_empty()).then(|| parts.collect::<Vec<_>>())
        });
        Self::sum(batches.flatten(), recipe)
    }

    pub fn sum(
        parts: impl Iterator<Item = Result<Self, TrainError>>,
        recipe: RuleRecipe,
    ) -> Result<Self, TrainError> {
        let (mut counts, mut rules) = (Self { recipe, ..Self::default() }, Pile::default());
        for part in parts {
            let part = part?;
            counts.add_all_but_rules(&part)?;
            rules.push(part.rules);
        }
        Ok(Self { rules: rules.into_run(), ..counts })
    }

    fn of_chunk(examples: &[Example], recipe: RuleRecipe) -> Result<Self, TrainError> {
        let (mut counts, mut rules) = (Self { recipe, ..Self::default() }, Found::default());
        examples.iter().try_for_each(|example| counts.count(example, &mut rules))?;
        Ok(Self { rules: rules.into_run(), ..counts })
    }

    fn count(&mut self, example: &Example, rules: &mut Found) -> Result<(), TrainError> {
        checkpoint();
        self.admit(example.scheme)?;
        if is_too_large(&example.graph) {
            warn!(
                "a graph of more than {MAX_NODES} nodes is not learned from: {:.40}...",
                example.text
            );
            return Ok(());
        }
        let tree = Tree::new(&example.graph, example.scheme);
        let alignment = Alignment::new(example, &tree);
        if alignment.tokens.is_empty() {
            return Ok(());
        }
        find_rules(&tree, &alignment, &self.recipe, rules);
        for (index, node) in tree.nodes.iter().enumerate() {
            let Some(form) = alignment.form(index) else { continue };
            if forms::is_shouted(&node.about.lemma, &form) {
                continue;
            }
            for key in forms::keys(&node.about) {
                *self.forms.entry((key, form.clone())).or_default() += 1;
            }
        }
        *self.sentences.entry(alignment.tokens.join(" ").into()).or_default() += 1;
        let packed = postcard::to_stdvec(example).expect("an example can be packed");
        *self.sample.entry((crc32fast::hash(example.text.as_bytes()), packed)).or_default() += 1;
        Ok(())
    }

    fn admit(&mut self, scheme: Scheme) -> Result<(), TrainError> {
        if *self.scheme.get_or_insert(scheme) == scheme {
            Ok(())
        } else {
            Err(TrainError::MixedInput)
        }
    }

    fn add_all_but_rules(&mut self, other: &Self) -> Result<(), TrainError> {
        if self.recipe != other.recipe {
            return Err(TrainError::ForeignShard);
        }
        other.scheme.into_iter().try_for_each(|scheme| self.admit(scheme))?;
        self.combine_words(other, u32::saturating_add);
        for (key, &copies) in &other.sample {
            let is_full = self.sample.len() == SAMPLE_SIZE;
            if is_full && self.sample.last_key_value().is_some_and(|(last, _)| key > last) {
                break;
            }
            let known = self.sample.entry(key.clone()).or_default();
            *known = known.saturating_add(copies);
            if self.sample.len() > SAMPLE_SIZE {
                self.sample.pop_last();
            }
        }
        Ok(())
    }

    /// Changes each count of a form or a sentence by the one that `other` has.
    pub fn combine_words(&mut self, other: &Self, change: fn(u32, u32) -> u32) {
        combine(&mut self.forms, &other.forms, change);
        combine(&mut self.sentences, &other.sentences, change);
    }
}

fn combine<K: Clone + Eq + Hash>(
    own: &mut Tally<K>,
    other: &Tally<K>,
    change: fn(u32, u32) -> u32,
) {
    for (key, &by) in other {
        let count = own.entry(key.clone()).or_default();
        *count = change(*count, by);
    }
}

fn find_rules(tree: &Tree, alignment: &Alignment, recipe: &RuleRecipe, rules: &mut Found) {
    let extractor = Extractor::new(tree, alignment);
    let cells: Vec<_> = (0..tree.nodes.len()).map(|node| extractor.cells(node)).collect();
    let words: Vec<Symbol> =
        alignment.tokens.iter().map(|token| rules.alphabet.words.intern(token)).collect();
    let labels = Labels::new(tree, recipe, |label| Some(rules.alphabet.labels.intern(label)));
    for (fragments, cells) in fragment::enumerate(tree, &cells, recipe).iter().zip(&cells) {
        for fragment in fragments {
            let Some(target) = extractor.target(fragment, cells, &words, recipe.back_off) else {
                continue;
            };
            // That one lemma goes unsaid tells nothing about the others of its class.
            let is_unsaid = |(position, part): (u32, &Part)| {
                !tree.nodes[part.node].about.lemma.is_empty() && !target.contains(&position)
            };
            let is_general = !(0..).zip(fragment).any(is_unsaid);
            for view in fragment::views(fragment, recipe).filter(|&view| view == 0 || is_general) {
                let (source, order) =
                    labels.source(fragment, view).expect("all labels have numbers");
                let place = |piece| order.iter().position(|&at| u32::from(at) == piece);
                let placed = |&piece: &u32| place(piece).map_or(piece, |at| at as u32);
                rules.push(&source, target.iter().map(placed));
            }
        }
    }
}
