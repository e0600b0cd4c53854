//! A trained generator.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use semtrans_decode::{Generated, Lattice, Realisation, Request};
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

/// The width of a search times the nodes of its graph is at most this.
const WIDENED_NODES: usize = 200;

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
    /// Distinct sentences. There is at least one unless `k` is 0.
    pub fn generate(&self, graph: &Graph, request: &Request) -> Result<Generated, GenerateError> {
        self.realisations(graph, request, false, |found| found.text.clone())
    }

    /// Distinct derivations, of which several may give one sentence.
    pub fn derivations(
        &self,
        graph: &Graph,
        request: &Request,
    ) -> Result<Generated, GenerateError> {
        self.realisations(graph, request, true, |found| {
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
        request: &Request,
        with_others: bool,
        key: impl Fn(&Realisation) -> K,
    ) -> Result<Generated, GenerateError> {
        let (parts, meaning, k) = (&self.0, Meaning::new(graph)?, request.k);
        // Work grows with a power of the effort, so it takes little more to double the search.
        let effort = parts.recipe.beam
            + request.width.within(graph.node_count(), WIDENED_NODES).0.ilog2() as usize;
        let (scene, derivations) = parts.derive(&meaning, effort)?;
        let (mut candidates, lattice) = parts.sentences(&derivations, effort, request);
        let score = |candidate: &Candidate| candidate.values.score(&parts.weights);
        if let Some(best) = candidates.first().map(score).filter(|_| with_others && k > 1) {
            let others = derivations.all(parts.language_model.as_ref()).take(k.saturating_mul(4));
            candidates.extend(others.filter(|other| score(other) <= best));
            candidates[1..].sort_by(|a, b| score(b).total_cmp(&score(a)));
        }
        let mut keys = FxHashSet::default();
        let all = candidates.iter().map(|found| parts.realise(scene, graph, &derivations, found));
        let realisations = all.filter(|found| keys.insert(key(found))).take(k).collect();
        Ok(Generated { realisations, lattice })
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
    /// As the last pass of the search takes them.
    fn rounded_weights(&self) -> Values {
        Values(self.weights.map(|weight| weight as f32))
    }

    pub fn derive<'a>(
        &'a self,
        meaning: &'a Meaning,
        effort: usize,
    ) -> Result<(Scene<'a>, Derivations), GenerateError> {
        let Self { recipe, lexicon, inventory, model, weights, .. } = self;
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
        effort: usize,
        request: &Request,
    ) -> (Vec<Candidate<'a>>, Option<Lattice>) {
        let (model, search) = (self.language_model.as_ref(), request.search);
        let search = search.unwrap_or(self.recipe.search);
        derivations.sentences(model, &self.rounded_weights(), search, effort, request)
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
