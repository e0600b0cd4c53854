//! Learned untrimming: whether a path in the tree stands for an edge that the tree dropped.

use std::collections::{BTreeMap, BTreeSet};

use semtrans_formats::bank::sdp::{Edge, Sentence};
use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::Tree;
use crate::linear::{Candidates, Weights, atom, bucket, join, templates, train_ranker};

const MAX_STEPS: usize = 4;
/// A rarer pair of path and label is noise.
const MIN_COUNT: usize = 2;

#[derive(Serialize, Deserialize)]
pub struct Restorer {
    /// From the signature of a path to the labels of the edges that it has stood for. The
    /// beginnings of such paths are listed too.
    paths: BTreeMap<u64, Vec<SmolStr>>,
    weights: Weights,
}

struct Node {
    lemma: u64,
    tag: u64,
    label: u64,
    head: Option<usize>,
    children: Vec<usize>,
}

fn nodes(sentence: &Sentence, tree: &Tree) -> Vec<Node> {
    let node = |at: usize| Node {
        lemma: atom(&sentence.tokens[at].lemma),
        tag: atom(&sentence.tokens[at].pos),
        label: atom(&tree.labels[at]),
        head: tree.heads[at].checked_sub(1),
        children: (0..tree.heads.len()).filter(|&child| tree.heads[child] == at + 1).collect(),
    };
    (0..tree.heads.len()).map(node).collect()
}

/// Calls `visit` with the tokens and signature of each path, and extends it if that returns true.
fn walk(nodes: &[Node], visit: &mut impl FnMut(&[usize], u64) -> bool) {
    (0..nodes.len()).for_each(|start| extend(nodes, &mut vec![start], 0, visit));
}

fn extend(
    nodes: &[Node],
    path: &mut Vec<usize>,
    signature: u64,
    visit: &mut impl FnMut(&[usize], u64) -> bool,
) {
    let last = path[path.len() - 1];
    for &next in nodes[last].head.iter().chain(&nodes[last].children) {
        if !path.contains(&next) {
            let signature = join([signature, step(nodes, last, next)]);
            path.push(next);
            if visit(path, signature) && path.len() <= MAX_STEPS {
                extend(nodes, path, signature, visit);
            }
            path.pop();
        }
    }
}

/// The label and direction of the arc between two neighbours.
fn step(nodes: &[Node], from: usize, to: usize) -> u64 {
    if nodes[to].head == Some(from) { nodes[to].label } else { !nodes[from].label }
}

/// The first candidate is to add no edge.
fn candidates(nodes: &[Node], path: &[usize], signature: u64, labels: &[SmolStr]) -> Candidates {
    let (from, to) = (path[0], path[path.len() - 1]);
    let (source, target) = (&nodes[from], &nodes[to]);
    let (next, previous) = (&nodes[path[1]], &nodes[path[path.len() - 2]]);
    let steps = || path.windows(2).map(|pair| (pair[0], pair[1]));
    let order = steps().fold(u64::from(from < to), |order, (a, b)| order * 2 + u64::from(a < b));
    let (first, last) = (step(nodes, from, path[1]), step(nodes, path[path.len() - 2], to));
    let distance = bucket(from.abs_diff(to));
    let mut candidates = Candidates::default();
    candidates.push(|_| {});
    for label in labels.iter().map(|label| atom(label)) {
        let has = |node: &Node| u64::from(node.children.iter().any(|&at| nodes[at].label == label));
        candidates.push(|out| {
            templates!(out, join([1, label]);
                [first, has(source)] [last, has(source)] [first, next.lemma] [first, source.tag]
                [first, source.lemma] [first, last, order]);
            templates!(out, join([2, label, signature]);
                [order] [order, distance] [order, has(source)] [source.tag, target.tag]
                [source.lemma] [target.lemma] [next.lemma] [previous.lemma] [source.label]
                [target.label] [next.label] [source.tag, next.tag] [has(next), has(source)]);
            for (end, at) in [from, to, path[1]].into_iter().enumerate() {
                for &child in nodes[at].children.iter().filter(|child| !path.contains(child)) {
                    let Node { label: role, lemma, tag, .. } = nodes[child];
                    let place = u64::from(child < from) * 2 + u64::from(child < to);
                    templates!(out, join([3, label, end as u64, role]);
                        [first] [signature, place] [signature, tag] [first, lemma]);
                }
            }
        });
    }
    candidates
}

impl Restorer {
    pub fn train(graphs: &[Sentence], trees: &[Tree]) -> Self {
        let dropped = |(graph, tree): (&Sentence, &Tree)| {
            let kept: BTreeSet<Edge> = tree.edges().into_iter().collect();
            let lost = graph.edges.iter().filter(|edge| !kept.contains(edge));
            let lost = lost.map(|edge| ((edge.source, edge.target), edge.label.clone()));
            (nodes(graph, tree), lost.collect::<BTreeMap<_, _>>())
        };
        let sentences: Vec<_> = graphs.iter().zip(trees).map(dropped).collect();
        let paths = collect_paths(&sentences);
        let mut examples = Vec::new();
        for (nodes, lost) in &sentences {
            checkpoint();
            walk(nodes, &mut |path, signature| {
                let Some(labels) = paths.get(&signature) else { return false };
                if !labels.is_empty() {
                    let gold = lost.get(&(path[0], path[path.len() - 1]));
                    let gold = labels.iter().position(|label| Some(label) == gold);
                    let choice = gold.map_or(0, |at| at + 1);
                    examples.push((candidates(nodes, path, signature, labels), choice));
                }
                true
            });
        }
        Self { paths, weights: train_ranker(examples) }
    }

    pub fn dropped_edges(&self, sentence: &Sentence, tree: &Tree) -> Vec<Edge> {
        let (nodes, mut edges) = (nodes(sentence, tree), Vec::new());
        walk(&nodes, &mut |path, signature| {
            let Some(labels) = self.paths.get(&signature) else { return false };
            if let Some(at) =
                self.weights.best(&candidates(&nodes, path, signature, labels)).checked_sub(1)
            {
                let (source, target) = (path[0], path[path.len() - 1]);
                edges.push(Edge { source, target, label: labels[at].clone() });
            }
            true
        });
        edges
    }

    pub fn is_well_formed(&self) -> bool {
        self.weights.holds(1)
    }
}

/// The labels of the edges that a tree dropped, by source and target.
type Dropped = BTreeMap<(usize, usize), SmolStr>;

fn collect_paths(sentences: &[(Vec<Node>, Dropped)]) -> BTreeMap<u64, Vec<SmolStr>> {
    let mut counts: BTreeMap<(Vec<u64>, &SmolStr), usize> = BTreeMap::new();
    for (nodes, lost) in sentences {
        checkpoint();
        for (&(source, target), label) in lost {
            extend(nodes, &mut vec![source], 0, &mut |path, _| {
                if path.ends_with(&[target]) {
                    let steps = path.windows(2).map(|pair| step(nodes, pair[0], pair[1]));
                    *counts.entry((steps.collect(), label)).or_default() += 1;
                }
                true
            });
        }
    }
    let mut paths: BTreeMap<u64, Vec<SmolStr>> = BTreeMap::new();
    for ((steps, label), _) in counts.into_iter().filter(|&(_, count)| count >= MIN_COUNT) {
        let signature = steps.into_iter().fold(0, |before, step| {
            paths.entry(before).or_default();
            join([before, step])
        });
        paths.entry(signature).or_default().push(label.clone());
    }
    paths
}
