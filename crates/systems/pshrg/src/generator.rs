//! A trained generator.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use semtrans_decode::{Realisation, Search};
use semtrans_graph::Graph;
use semtrans_ngram::NgramModel;
use serde::Serialize;

use crate::inventory::Inventory;
use crate::lexicon::Lexicon;
use crate::meaning::Meaning;
use crate::model::{Model, Scene, Values, Weights};
use crate::orthography::Orthography;
use crate::search::{Candidate, Derivations};
use crate::treebank::HOLE;
use crate::{Estimator, GenerateError, Recipe, tree};

/// Says DMRS graphs, given as `Dmrs::to_graph` makes them.
#[derive(Clone, Debug)]
pub struct Generator(pub(crate) Parts);

#[derive(Clone, Debug)]
pub(crate) struct Parts {
    pub recipe: Recipe,
    pub sentences: usize,
    pub lexicon: Lexicon,
    pub inventory: Inventory,
    pub model: Model,
    pub orthography: Orthography,
    pub language_model: Option<NgramModel>,
    pub weights: Weights,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Sizes {
    /// The sentences that the rules were learned from.
    pub sentences: usize,
    pub lexical_rules: usize,
    pub phrasal_rules: usize,
    pub constructions: usize,
    pub parameters: usize,
}

impl Generator {
    /// Up to `k` distinct sentences, best first. There is at least one unless `k` is 0.
    pub fn generate(
        &self,
        graph: &Graph,
        k: usize,
        search: Option<Search>,
    ) -> Result<Vec<Realisation>, GenerateError> {
        self.realisations(graph, k, search, false, |found| found.text.clone())
    }

    /// Up to `k` distinct derivations, best first. Several may give one sentence.
    pub fn derivations(
        &self,
        graph: &Graph,
        k: usize,
        search: Option<Search>,
    ) -> Result<Vec<Realisation>, GenerateError> {
        self.realisations(graph, k, search, true, |found| {
            Vec::from_iter(
                found.trace.steps().map(|step| (step.wording.clone(), step.edges.clone())),
            )
        })
    }

    /// Up to `k` that differ in `key`. The search gives one derivation of each sentence, and
    /// `with_others` adds those that are best without the language model.
    fn realisations<K: Hash + Eq>(
        &self,
        graph: &Graph,
        k: usize,
        search: Option<Search>,
        with_others: bool,
        key: impl Fn(&Realisation) -> K,
    ) -> Result<Vec<Realisation>, GenerateError> {
        let (parts, meaning) = (&self.0, Meaning::new(graph)?);
        let (scene, derivations) = parts.derive(&meaning, k)?;
        let mut candidates = parts.sentences(&derivations, k, search)?;
        if with_others && k > 1 {
            let others = derivations.all(parts.language_model.as_ref());
            candidates.extend(others.take(k.saturating_mul(4)));
            let score = |candidate: &Candidate| candidate.values.score(&parts.weights);
            candidates.sort_by(|a, b| score(b).total_cmp(&score(a)));
        }
        let mut keys = FxHashSet::default();
        let all = candidates.iter().map(|found| parts.realise(scene, graph, &derivations, found));
        Ok(all.filter(|found| keys.insert(key(found))).take(k).collect())
    }

    /// The pruned automaton of the ways to say `graph`, with the language model applied, and its
    /// symbol table, both in OpenFst's text format.
    pub fn lattice(&self, graph: &Graph) -> Result<(String, String), GenerateError> {
        let meaning = Meaning::new(graph)?;
        let (_, derivations) = self.0.derive(&meaning, 1)?;
        Ok(derivations.lattice(self.0.language_model.as_ref(), &self.0.rounded_weights())?)
    }

    pub fn sizes(&self) -> Sizes {
        let Parts { sentences, lexicon, inventory, model, .. } = &self.0;
        let (phrasal_rules, parameters) = model.sizes();
        Sizes {
            sentences: *sentences,
            lexical_rules: lexicon.entries().len(),
            phrasal_rules,
            constructions: inventory.constructions.len(),
            parameters,
        }
    }

    /// The rules that hold a word or predicate, or all for `None`, one a line. First come the
    /// words for subgraphs with their counts, then the trees that bring in words without meaning.
    pub fn rules(&self, query: Option<&str>) -> Vec<String> {
        let holds = |text: &str| {
            let mut parts = text.split([' ', '(', ')', '"']);
            query.is_none_or(|query| parts.any(|part| part.eq_ignore_ascii_case(query)))
        };
        let mut entries: Vec<_> =
            self.0.lexicon.entries().filter(|e| holds(e.0) || holds(e.1)).collect();
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.2));
        let words =
            entries.iter().map(|(graph, text, count)| format!("{graph} ||| {text} ||| {count}"));
        let shells = self.0.inventory.shells.iter().filter(|shell| shell.leaves().count() > 1);
        let trees = shells.filter(|shell| shell.leaves().any(|word| holds(word))).map(|shell| {
            let shell = shell.map(&mut |label| {
                if label == HOLE { "X".into() } else { label.replace(' ', "_").into() }
            });
            format!("X ||| {}", semtrans_formats::ptb::write(&shell).unwrap_or_default())
        });
        words.chain(trees).collect()
    }
}

impl Parts {
    /// The beam widens when many answers are wanted.
    fn effort(&self, k: usize) -> usize {
        self.recipe.beam + k.max(1).ilog2() as usize
    }

    /// As the last pass of the search takes them.
    fn rounded_weights(&self) -> Values {
        Values(self.weights.map(|weight| weight as f32))
    }

    pub fn derive<'a>(
        &'a self,
        meaning: &'a Meaning,
        k: usize,
    ) -> Result<(Scene<'a>, Derivations), GenerateError> {
        let Self { recipe, lexicon, inventory, model, weights, .. } = self;
        let effort = self.effort(k);
        // Relative frequencies ignore what lies outside a phrase, so they say less about its worth.
        let scale = if recipe.estimator == Estimator::Classifiers { 1.0 } else { 2.0 };
        let margin = scale * 2.0 * (effort as f32).sqrt();
        let scene = Scene { meaning, lexicon, inventory, recipe, margin };
        let derivations = Derivations::new(scene, model, weights, effort);
        Ok((scene, derivations.ok_or(GenerateError::Empty)?))
    }

    pub fn sentences<'a>(
        &self,
        derivations: &'a Derivations,
        k: usize,
        search: Option<Search>,
    ) -> Result<Vec<Candidate<'a>>, GenerateError> {
        let (model, search) = (self.language_model.as_ref(), search.unwrap_or(self.recipe.search));
        Ok(derivations.sentences(model, &self.rounded_weights(), search, self.effort(k), k)?)
    }

    fn realise(
        &self,
        scene: Scene,
        graph: &Graph,
        derivations: &Derivations,
        candidate: &Candidate,
    ) -> Realisation {
        let (trace, unknown) = tree::trace(scene, graph, derivations, candidate);
        Realisation {
            tokens: candidate.tokens.iter().map(|&token| token.to_owned()).collect(),
            text: self.orthography.write(&candidate.tokens),
            features: self.weights.terms(&candidate.values.widened()),
            trace,
            unknown,
        }
    }
}
