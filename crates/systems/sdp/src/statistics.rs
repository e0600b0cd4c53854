//! What sets the graphs of a bank apart from trees (section 2 of the paper).

use std::collections::{BTreeMap, BTreeSet};

use semtrans_formats::bank::BLANK;
use semtrans_formats::bank::sdp::{Edge, Sentence};
use serde::Serialize;
use smol_str::SmolStr;

use crate::cycles::{count_components, cycle_basis};

/// Counts over a stream of graphs. A *node* is a token that is not a singleton.
#[derive(Default)]
pub struct Statistics {
    graphs: usize,
    tokens: usize,
    nodes: usize,
    edges: usize,
    tops: usize,
    reentrant: usize,
    other_roots: usize,
    with_sense: usize,
    trees: usize,
    cyclic: usize,
    projective: usize,
    fragmented: usize,
    topless: usize,
    labels: BTreeSet<SmolStr>,
    senses: BTreeSet<SmolStr>,
    indegrees: BTreeMap<usize, usize>,
    lengths: BTreeMap<usize, usize>,
    cycle_counts: BTreeMap<usize, usize>,
    by_pos: BTreeMap<String, usize>,
    by_label: BTreeMap<String, usize>,
    by_lemma: BTreeMap<String, usize>,
}

#[derive(Serialize)]
pub struct Report {
    graphs: usize,
    tokens: usize,
    edges: usize,
    labels: usize,
    verb_senses: usize,
    singletons: usize,
    reentrant_nodes: usize,
    edges_per_node: f64,
    tops_per_graph: f64,
    percent_singleton_tokens: f64,
    percent_reentrant_nodes: f64,
    percent_non_top_root_nodes: f64,
    percent_verb_sense_nodes: f64,
    percent_tree_graphs: f64,
    percent_cyclic_graphs: f64,
    percent_projective_graphs: f64,
    percent_fragmented_graphs: f64,
    percent_topless_graphs: f64,
    base_cycles: usize,
    nodes_by_indegree: Vec<Share>,
    cycles_by_length: Vec<Share>,
    graphs_by_number_of_cycles: Vec<Share>,
    cycles_by_pos: Vec<Share>,
    cycles_by_label: Vec<Share>,
    cycles_by_lemma: Vec<Share>,
}

#[derive(Serialize)]
struct Share {
    key: String,
    count: usize,
    percent: f64,
}

impl Statistics {
    pub fn add(&mut self, sentence: &Sentence) {
        let singletons = sentence.singletons();
        let mut indegrees = vec![0; singletons.len()];
        sentence.edges.iter().for_each(|edge| indegrees[edge.target] += 1);
        let nodes: Vec<usize> = (0..singletons.len()).filter(|&at| !singletons[at]).collect();
        let roots: Vec<usize> = nodes.iter().copied().filter(|&at| indegrees[at] == 0).collect();
        let reentrant = indegrees.iter().filter(|&&indegree| indegree > 1).count();
        let is_cyclic = has_directed_cycle(sentence, indegrees.clone());

        self.graphs += 1;
        self.tokens += singletons.len();
        self.nodes += nodes.len();
        self.edges += sentence.edges.len();
        self.tops += sentence.tops().count();
        self.reentrant += reentrant;
        self.other_roots += roots.iter().filter(|&&root| !sentence.tokens[root].top).count();
        self.trees += usize::from(!is_cyclic && reentrant == 0 && roots.len() == 1);
        self.cyclic += usize::from(is_cyclic);
        self.projective += usize::from(is_projective(&sentence.edges, &roots));
        self.fragmented +=
            usize::from(count_components(sentence) + nodes.len() != singletons.len() + 1);
        self.topless += usize::from(sentence.tops().next().is_none());
        self.labels.extend(sentence.edges.iter().map(|edge| edge.label.clone()));
        for node in nodes {
            *self.indegrees.entry(indegrees[node]).or_default() += 1;
            let token = &sentence.tokens[node];
            if token.pred && token.pos.starts_with('V') && token.sense != BLANK {
                self.with_sense += 1;
                self.senses.insert(token.sense.clone());
            }
        }
        self.add_cycles(sentence);
    }

    fn add_cycles(&mut self, sentence: &Sentence) {
        let cycles = cycle_basis(sentence);
        *self.cycle_counts.entry(cycles.len()).or_default() += 1;
        for cycle in cycles {
            *self.lengths.entry(cycle.len()).or_default() += 1;
            let tokens = || cycle.iter().map(|&at| &sentence.tokens[at]);
            count_pattern(&mut self.by_pos, tokens().map(|token| coarse(&token.pos)));
            count_pattern(&mut self.by_lemma, tokens().map(|token| token.lemma.as_str()));
            let steps: BTreeSet<_> = cycle.iter().zip(cycle.iter().cycle().skip(1)).collect();
            let on_cycle = |Edge { source, target, .. }: &&Edge| {
                steps.contains(&(source, target)) || steps.contains(&(target, source))
            };
            let labels = sentence.edges.iter().filter(on_cycle).map(|edge| edge.label.as_str());
            count_pattern(&mut self.by_label, labels);
        }
    }

    /// Lists only the `patterns` most frequent patterns of each kind.
    pub fn report(&self, patterns: usize) -> Report {
        let commonest = |counts| {
            let mut shares = shares(counts);
            shares.sort_by_key(|share| std::cmp::Reverse(share.count));
            shares.truncate(patterns);
            shares
        };
        let percent = |part, whole| 100.0 * ratio(part, whole);
        Report {
            graphs: self.graphs,
            tokens: self.tokens,
            edges: self.edges,
            labels: self.labels.len(),
            verb_senses: self.senses.len(),
            singletons: self.tokens - self.nodes,
            reentrant_nodes: self.reentrant,
            edges_per_node: ratio(self.edges, self.nodes),
            tops_per_graph: ratio(self.tops, self.graphs),
            percent_singleton_tokens: percent(self.tokens - self.nodes, self.tokens),
            percent_reentrant_nodes: percent(self.reentrant, self.nodes),
            percent_non_top_root_nodes: percent(self.other_roots, self.nodes),
            percent_verb_sense_nodes: percent(self.with_sense, self.nodes),
            percent_tree_graphs: percent(self.trees, self.graphs),
            percent_cyclic_graphs: percent(self.cyclic, self.graphs),
            percent_projective_graphs: percent(self.projective, self.graphs),
            percent_fragmented_graphs: percent(self.fragmented, self.graphs),
            percent_topless_graphs: percent(self.topless, self.graphs),
            base_cycles: self.lengths.values().sum(),
            nodes_by_indegree: shares(&self.indegrees),
            cycles_by_length: shares(&self.lengths),
            graphs_by_number_of_cycles: shares(&self.cycle_counts),
            cycles_by_pos: commonest(&self.by_pos),
            cycles_by_label: commonest(&self.by_label),
            cycles_by_lemma: commonest(&self.by_lemma),
        }
    }
}

fn ratio(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

fn shares(counts: &BTreeMap<impl ToString, usize>) -> Vec<Share> {
    let total = counts.values().sum();
    let share = |(key, &count): (&_, &usize)| Share {
        key: ToString::to_string(key),
        count,
        percent: 100.0 * ratio(count, total),
    };
    counts.iter().map(share).collect()
}

fn count_pattern<'a>(counts: &mut BTreeMap<String, usize>, parts: impl Iterator<Item = &'a str>) {
    let mut parts: Vec<&str> = parts.collect();
    parts.sort_unstable();
    *counts.entry(parts.join(" ")).or_default() += 1;
}

/// The classes of Table 1: Penn's nouns, verbs, adjectives and adverbs are one class each.
fn coarse(tag: &str) -> &str {
    if matches!(tag.get(..2), Some("NN" | "VB" | "JJ" | "RB")) { &tag[..1] } else { tag }
}

/// Whether edges are left after removing, again and again, those of nodes that none enters.
fn has_directed_cycle(sentence: &Sentence, mut indegrees: Vec<usize>) -> bool {
    let mut free: Vec<usize> = (0..indegrees.len()).filter(|&at| indegrees[at] == 0).collect();
    while let Some(node) = free.pop() {
        for edge in sentence.edges.iter().filter(|edge| edge.source == node) {
            indegrees[edge.target] -= 1;
            free.extend((indegrees[edge.target] == 0).then_some(edge.target));
        }
    }
    indegrees.iter().any(|&indegree| indegree > 0)
}

/// No two edges cross, and none passes over a root.
fn is_projective(edges: &[Edge], roots: &[usize]) -> bool {
    let spans =
        || edges.iter().map(|edge| (edge.source.min(edge.target), edge.source.max(edge.target)));
    spans().all(|(left, right)| {
        let is_inside = |at: usize| left < at && at < right;
        !roots.iter().any(|&root| is_inside(root))
            && !spans().any(|(start, end)| is_inside(start) && end > right)
    })
}
