//! A Bayesian alignment model after Östling and Tiedemann (2016), with jumps measured in the graph.
//!
//! Model 1, trained by EM, gives the first alignment. Gibbs sampling then adds what EM cannot
//! handle exactly: how many words an edge takes, and which edges neighbouring words go to. Sparse
//! priors keep rare labels from collecting stray words, which matters most on small corpora.

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use semtrans_graph::Symbol;

use crate::progress::{Stage, checkpoint};
use crate::{Alignment, Corpus, Example, Layout, LexicalTable};

const CHAINS: u64 = 8;
const SWEEPS: usize = 50;
const WORD_PRIOR: f64 = 0.002;
const MAX_FERTILITY: usize = 5;
/// How likely each number of words is for an edge, before the data is seen.
const FERTILITY_PRIOR: [f64; MAX_FERTILITY + 1] = [0.5, 2.0, 0.5, 0.1, 0.02, 0.001];
/// Steps up, then steps down, each counted to 2.
const JUMPS: usize = 9;
/// A label in this share of the graphs tells nothing, so no word expresses it.
const UBIQUITOUS: f64 = 0.98;

pub(super) fn align(corpus: &Corpus, seed: u64) -> Vec<Vec<Alignment>> {
    let stage = Stage::begin(super::STAGE, CHAINS as usize * SWEEPS);
    let labels: Vec<Vec<Symbol>> =
        corpus.examples.iter().map(|e| e.graph.edges().iter().map(|e| e.label).collect()).collect();
    let pairs = labels.iter().zip(&corpus.examples).map(|(l, e)| (&l[..], &e.words[..]));
    let word_given_label = LexicalTable::train(pairs.clone());
    let label_given_word = LexicalTable::train(pairs.map(|(labels, words)| (words, labels)));
    let agreement = |label, word| {
        word_given_label.probability(Some(label), word)
            * label_given_word.probability(Some(word), label)
    };
    let silent = ubiquitous_labels(corpus, &labels);
    let mut parameters = FxHashMap::default();
    let items: Vec<Item> = corpus
        .examples
        .iter()
        .inspect(|_| checkpoint())
        .map(|example| Item::new(example, &silent, &mut parameters))
        .collect();

    let chain = |number| {
        let mut sampler = Sampler {
            random: Rng::with_seed(seed.wrapping_mul(CHAINS).wrapping_add(number)),
            word_counts: vec![0.0; parameters.len()],
            label_counts: vec![WORD_PRIOR * corpus.words.len() as f64; corpus.labels.len() + 1],
            fertilities: vec![FERTILITY_PRIOR; corpus.labels.len()],
            jumps: [5.0; JUMPS],
            null_counts: [1.0; 2],
        };
        let mut states: Vec<_> = items
            .iter()
            .inspect(|_| checkpoint())
            .map(|item| sampler.start(item, agreement))
            .collect();
        for _ in 0..SWEEPS {
            for (item, state) in items.iter().zip(&mut states) {
                checkpoint();
                sampler.sweep(item, state);
            }
            stage.advance(1);
        }
        states
    };
    let mut alignments = vec![Vec::new(); items.len()];
    for states in (0..CHAINS).into_par_iter().map(chain).collect::<Vec<_>>() {
        alignments.iter_mut().zip(states).for_each(|(all, state)| all.push(state.links));
    }
    alignments
}

fn ubiquitous_labels(corpus: &Corpus, labels: &[Vec<Symbol>]) -> Vec<bool> {
    let mut graphs_with = vec![0.0; corpus.labels.len()];
    for labels in labels {
        let first = labels.iter().enumerate().filter(|&(i, label)| !labels[..i].contains(label));
        first.for_each(|(_, label)| graphs_with[label.index()] += 1.0);
    }
    let graphs = labels.iter().filter(|labels| !labels.is_empty()).count() as f64;
    graphs_with.into_iter().map(|count| count >= UBIQUITOUS * graphs).collect()
}

/// An example, with all that the sampler looks up laid out in tables.
struct Item<'a> {
    example: &'a Example,
    /// The edges that words may go to.
    targets: Vec<u32>,
    /// For each word, its parameter with each edge and then with none.
    parameters: Vec<u32>,
    jumps: Vec<u8>,
}

impl<'a> Item<'a> {
    fn new(
        example: &'a Example,
        silent: &[bool],
        numbers: &mut FxHashMap<(Option<Symbol>, Symbol), u32>,
    ) -> Self {
        let edges = example.graph.edges();
        let mut parameters = Vec::new();
        for &word in &example.words {
            for label in edges.iter().map(|edge| Some(edge.label)).chain([None]) {
                let next = numbers.len() as u32;
                parameters.push(*numbers.entry((label, word)).or_insert(next));
            }
        }
        let layout = Layout::new(&example.graph);
        let paths: Vec<Vec<usize>> = (0..edges.len())
            .map(|edge| std::iter::successors(Some(edge), |&edge| layout.parent(edge)).collect())
            .collect();
        let jump = |from: &Vec<usize>, to: &Vec<usize>| {
            let shared = from.iter().rev().zip(to.iter().rev()).take_while(|(a, b)| a == b).count();
            ((from.len() - shared).min(2) * 3 + (to.len() - shared).min(2)) as u8
        };
        Self {
            example,
            targets: (0..)
                .zip(edges)
                .filter(|(_, e)| !silent[e.label.index()])
                .map(|(i, _)| i)
                .collect(),
            parameters,
            jumps: paths.iter().flat_map(|from| paths.iter().map(|to| jump(from, to))).collect(),
        }
    }

    fn label(&self, edge: u32) -> usize {
        self.example.graph.edges()[edge as usize].label.index()
    }

    fn parameter(&self, word: usize, link: Option<u32>) -> usize {
        let edges = self.example.graph.edges().len();
        self.parameters[word * (edges + 1) + link.map_or(edges, |edge| edge as usize)] as usize
    }

    fn jump(&self, from: Option<u32>, to: Option<u32>) -> Option<usize> {
        Some(self.jumps[from? as usize * self.example.graph.edges().len() + to? as usize].into())
    }
}

struct State {
    links: Alignment,
    fertility: Vec<usize>,
}

struct Sampler {
    random: Rng,
    word_counts: Vec<f64>,
    /// The last is for words without an edge.
    label_counts: Vec<f64>,
    fertilities: Vec<[f64; MAX_FERTILITY + 1]>,
    jumps: [f64; JUMPS],
    /// Words with an edge, and words without.
    null_counts: [f64; 2],
}

impl Sampler {
    /// Gives each edge one word at most, by how well both directions of Model 1 agree.
    fn start(&mut self, item: &Item, agreement: impl Fn(Symbol, Symbol) -> f32) -> State {
        let Example { words, graph, names, .. } = item.example;
        let mut links: Alignment = vec![None; words.len()];
        names.iter().for_each(|name| links[name.word] = Some(name.edge as u32));
        let mut candidates = Vec::new();
        for &edge in &item.targets {
            for (position, &word) in words.iter().enumerate() {
                let strength = agreement(graph.edges()[edge as usize].label, word);
                candidates.push((strength * (0.3 + self.random.f32()), position, edge));
            }
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (strength, position, edge) in candidates {
            if strength > 0.005 && links[position].is_none() && !links.contains(&Some(edge)) {
                links[position] = Some(edge);
            }
        }

        let mut state =
            State { links: vec![None; words.len()], fertility: vec![0; graph.edges().len()] };
        item.targets.iter().for_each(|&edge| self.fertilities[item.label(edge)][0] += 1.0);
        for (position, link) in links.into_iter().enumerate() {
            state.links[position] = link;
            self.count(item, &mut state, position, 1.0);
        }
        state
    }

    fn sweep(&mut self, item: &Item, state: &mut State) {
        let mut weights = Vec::with_capacity(item.targets.len() + 1);
        for position in 0..state.links.len() {
            if item.example.names.iter().any(|name| name.word == position) {
                continue;
            }
            self.count(item, state, position, -1.0);
            let (before, after) = neighbours(&state.links, position);
            let all_jumps: f64 = self.jumps.iter().sum();
            let jump = |from, to| item.jump(from, to).map(|kind| self.jumps[kind] / all_jumps);
            let word = |link: Option<u32>, label: usize| {
                (self.word_counts[item.parameter(position, link)] + WORD_PRIOR)
                    / self.label_counts[label]
            };
            weights.clear();
            weights.extend(item.targets.iter().map(|&edge| {
                let (link, label) = (Some(edge), item.label(edge));
                let fertility = &self.fertilities[label];
                let taken = state.fertility[edge as usize].min(MAX_FERTILITY - 1);
                let others = (fertility[taken] - 1.0).max(FERTILITY_PRIOR[taken]);
                let jumps = [jump(before, link), jump(link, after)].into_iter().flatten();
                let placed =
                    jumps.product::<f64>() / if before.or(after).is_none() { 4.0 } else { 1.0 };
                self.null_counts[0] * word(link, label) * placed * fertility[taken + 1] / others
            }));
            let unlinked =
                word(None, self.label_counts.len() - 1) * jump(before, after).unwrap_or(1.0);
            weights.push(self.null_counts[1] * unlinked);

            let mut left = self.random.f64() * weights.iter().sum::<f64>();
            let drawn = weights.iter().position(|weight| {
                left -= weight;
                left <= 0.0
            });
            state.links[position] = drawn.and_then(|index| item.targets.get(index).copied());
            self.count(item, state, position, 1.0);
        }
    }

    /// Adds the link at `position` to the counts, or takes it out.
    fn count(&mut self, item: &Item, state: &mut State, position: usize, sign: f64) {
        let link = state.links[position];
        let is_name = item.example.names.iter().any(|name| name.word == position);
        if !is_name {
            let label = link.map_or(self.label_counts.len() - 1, |edge| item.label(edge));
            self.word_counts[item.parameter(position, link)] += sign;
            self.label_counts[label] += sign;
            self.null_counts[usize::from(link.is_none())] += sign;
        }
        let Some(edge) = link else { return };
        let (before, after) = neighbours(&state.links, position);
        for (from, to, sign) in [(before, link, sign), (link, after, sign), (before, after, -sign)]
        {
            if let Some(kind) = item.jump(from, to) {
                self.jumps[kind] += sign;
            }
        }
        let taken = &mut state.fertility[edge as usize];
        let counts = &mut self.fertilities[item.label(edge)];
        counts[MAX_FERTILITY.min(*taken)] -= 1.0;
        *taken = taken.wrapping_add_signed(sign as isize);
        counts[MAX_FERTILITY.min(*taken)] += 1.0;
    }
}

/// The edges of the nearest aligned words on either side.
fn neighbours(links: &Alignment, position: usize) -> (Option<u32>, Option<u32>) {
    let before = links[..position].iter().rev().find_map(|&link| link);
    (before, links[position + 1..].iter().find_map(|&link| link))
}
