//! Labels that repeat a word of the sentence, such as `nmod:of`.
//!
//! The parser learns only the stem. The marker is chosen afterwards from the words nearby.

use std::collections::{BTreeMap, BTreeSet};

use semtrans_formats::bank::sdp::{Edge, Sentence};
use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, format_smolstr};

use crate::linear::{Candidates, Weights, atom, bucket, join, templates, train_ranker};

/// As in `as_well_as`.
const MAX_WORDS: usize = 3;

#[derive(Serialize, Deserialize)]
pub struct Markers {
    /// The labels whose marker is often a dependent of their target.
    labels: BTreeSet<SmolStr>,
    stems: BTreeSet<SmolStr>,
    markers: BTreeSet<SmolStr>,
    weights: Weights,
}

/// A sentence, indexed for the search for markers.
struct Context<'a> {
    sentence: &'a Sentence,
    leaving: Vec<Vec<&'a Edge>>,
}

impl<'a> Context<'a> {
    fn new(sentence: &'a Sentence) -> Self {
        let mut leaving = vec![Vec::new(); sentence.tokens.len()];
        sentence.edges.iter().for_each(|edge| leaving[edge.source].push(edge));
        Self { sentence, leaving }
    }

    /// The lemma of a token, and the runs of one or more forms that start at it.
    fn spellings(&self, at: usize) -> Vec<String> {
        let tokens = &self.sentence.tokens[at..];
        let mut spellings = vec![tokens[0].lemma.to_lowercase(), tokens[0].form.to_lowercase()];
        for token in tokens.iter().take(MAX_WORDS).skip(1) {
            spellings.push(format!(
                "{}_{}",
                spellings[spellings.len() - 1],
                token.form.to_lowercase()
            ));
        }
        spellings
    }

    /// The tokens on which the marker of `edge` may hang, each with its relation to the edge.
    fn hosts(&self, edge: &Edge) -> Vec<(usize, u64)> {
        let mut hosts = vec![(edge.target, 0)];
        let related = |kind, other: &Edge| join([kind, atom(&other.label)]);
        let siblings = self.leaving[edge.source].iter().filter(|other| other.label == edge.label);
        let later = siblings.filter(|other| other.target > edge.target);
        hosts.extend(later.map(|other| (other.target, 1)).take(8));
        let others = self
            .sentence
            .edges
            .iter()
            .filter(|other| other.target == edge.target && other != &edge);
        hosts.extend(others.map(|other| (other.source, related(2, other))).take(8));
        hosts.extend(
            self.leaving[edge.target].iter().map(|below| (below.target, related(3, below))).take(8),
        );
        hosts
    }
}

impl Markers {
    /// Also returns the graphs with stems for labels.
    pub fn train(graphs: &[&Sentence]) -> (Self, Vec<Sentence>) {
        let labels = lexical_labels(graphs);
        let parts = || labels.iter().filter_map(|label| label.rsplit_once(':'));
        let (stems, markers) =
            parts().map(|(stem, marker)| (SmolStr::new(stem), SmolStr::new(marker))).unzip();
        let mut model = Self { labels, stems, markers, weights: Weights::default() };
        let stripped: Vec<Sentence> = graphs.iter().map(|graph| model.strip(graph)).collect();
        let mut examples = Vec::new();
        for (graph, bare) in graphs.iter().zip(&stripped) {
            checkpoint();
            let context = Context::new(bare);
            for (edge, gold) in bare.edges.iter().zip(&graph.edges) {
                let Some((labels, candidates)) = model.candidates(&context, edge) else { continue };
                examples.extend(
                    labels.iter().position(|label| *label == gold.label).map(|at| (candidates, at)),
                );
            }
        }
        model.weights = train_ranker(examples);
        (model, stripped)
    }

    pub fn strip(&self, graph: &Sentence) -> Sentence {
        let mut graph = graph.clone();
        for edge in graph.edges.iter_mut().filter(|edge| self.labels.contains(&edge.label)) {
            edge.label = edge.label.rsplit_once(':').map_or(&*edge.label, |(stem, _)| stem).into();
        }
        graph
    }

    pub fn restore(&self, graph: &mut Sentence) {
        let context = Context::new(graph);
        let relabel = |edge: &Edge| match self.candidates(&context, edge) {
            Some((labels, candidates)) => {
                Edge { label: labels[self.weights.best(&candidates)].clone(), ..*edge }
            }
            None => edge.clone(),
        };
        graph.edges = graph.edges.iter().map(relabel).collect();
    }

    pub fn is_well_formed(&self) -> bool {
        self.weights.holds(1)
    }

    /// The labels that an edge may have, the bare stem first, if it is one that takes markers.
    fn candidates(&self, context: &Context, edge: &Edge) -> Option<(Vec<SmolStr>, Candidates)> {
        let stem = atom(self.stems.get(&edge.label)?);
        let tokens = &context.sentence.tokens;
        let mut found: BTreeMap<&SmolStr, Vec<u64>> = BTreeMap::new();
        for (host, relation) in context.hosts(edge) {
            for link in &context.leaving[host] {
                let (role, tag) = (atom(&link.label), atom(&tokens[link.target].pos));
                let place =
                    join([(link.target < edge.target).into(), (link.target < edge.source).into()]);
                let alike = context.leaving[host].iter().filter(|other| other.label == link.label);
                let rank = bucket(alike.filter(|other| other.target > link.target).count());
                let below =
                    context.leaving[link.target].first().map_or(0, |edge| atom(&edge.label));
                for (variant, spelling) in (0..).zip(context.spellings(link.target)) {
                    let Some(marker) = self.markers.get(spelling.as_str()) else { continue };
                    let (word, out) = (atom(marker), found.entry(marker).or_default());
                    templates!(out, join([1, relation, role]);
                        [variant, below] [stem, variant] [stem, place] [stem, rank] [stem, tag] [stem, word]);
                }
            }
        }
        let (mut labels, mut candidates) = (vec![edge.label.clone()], Candidates::default());
        let (source, target) = (atom(&tokens[edge.source].pos), atom(&tokens[edge.target].pos));
        candidates.push(|out| {
            templates!(out, join([2, stem]); [] [source] [target]);
            for link in &context.leaving[edge.target] {
                templates!(out, join([3, stem]); [atom(&link.label)]);
            }
        });
        for (marker, features) in found {
            let label = format_smolstr!("{}:{marker}", edge.label);
            candidates.push(|out| {
                out.extend(features);
                templates!(out, 4; [atom(&label)] [self.labels.contains(&label).into()]);
            });
            labels.push(label);
        }
        Some((labels, candidates))
    }
}

fn lexical_labels(graphs: &[&Sentence]) -> BTreeSet<SmolStr> {
    let mut counts: BTreeMap<&SmolStr, (usize, usize)> = BTreeMap::new();
    for graph in graphs {
        checkpoint();
        let context = Context::new(graph);
        for edge in &graph.edges {
            let Some((_, marker)) = edge.label.rsplit_once(':') else { continue };
            let spells =
                |link: &&Edge| context.spellings(link.target).iter().any(|word| word == marker);
            let (spelt, all) = counts.entry(&edge.label).or_default();
            *spelt += usize::from(context.leaving[edge.target].iter().any(spells));
            *all += 1;
        }
    }
    counts
        .into_iter()
        .filter(|(_, (spelt, all))| 3 * spelt >= *all)
        .map(|(label, _)| label.clone())
        .collect()
}
