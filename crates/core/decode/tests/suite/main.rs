//! The searches against brute force, on random forests and language models.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use semtrans_decode::{Effort, LanguageModel, Ngrams, Search, Wordings};
use semtrans_forest::{ForestBuilder, NodeId, log_add};
use semtrans_grammar::Piece;
use semtrans_graph::Symbol;
use semtrans_ngram::NgramModel;

const WORDS: [&str; 4] = ["a", "b", "c", "unseen"];

fn random_wordings(random: &mut Rng, nodes: usize) -> Wordings {
    let mut builder = ForestBuilder::default();
    for node in 0..nodes {
        builder.add_node(0);
        for _ in 0..random.usize(1..3) {
            let tails: Vec<_> =
                (0..random.usize(..=node.min(2))).map(|_| random.usize(..node)).collect();
            builder.add_edge(node, tails, 0);
        }
    }
    let offers = |edge: &semtrans_forest::Edge, offer: &mut semtrans_decode::Offer| {
        for rule in 0..random.u32(1..3) {
            let mut pieces: Vec<_> = (0..edge.arity() as u8).map(Piece::Child).collect();
            pieces.extend((0..random.usize(..3)).map(|_| Piece::Word(Symbol(random.u32(..4)))));
            random.shuffle(&mut pieces);
            offer.add(rule, 1.0 - 4.0 * random.f64(), pieces);
        }
    };
    Wordings::new(&builder.finish(nodes - 1).unwrap(), offers).unwrap()
}

fn random_model(random: &mut Rng) -> NgramModel {
    let order = random.usize(1..6);
    let mut sentence =
        || (0..random.usize(1..8)).map(|_| WORDS[random.usize(..3)]).collect::<Vec<_>>();
    NgramModel::train(order, (0..20).map(|_| sentence()).collect::<Vec<_>>()).unwrap()
}

fn enumerate(wordings: &Wordings, node: NodeId) -> Vec<(Vec<Symbol>, f64)> {
    let mut all = Vec::new();
    for edge in wordings.forest().incoming(node) {
        let mut partial = vec![(vec![], wordings.score(edge.tag))];
        for piece in wordings.pieces(edge.tag) {
            let endings = match *piece {
                Piece::Word(word) => vec![(vec![word], 0.0)],
                Piece::Child(child) => enumerate(wordings, edge.tail(child as usize)),
            };
            let extend = |(words, score): &(Vec<Symbol>, f64)| {
                Vec::from_iter(
                    endings.iter().map(|(more, s)| ([&words[..], more].concat(), score + s)),
                )
            };
            partial = partial.iter().flat_map(extend).collect();
        }
        all.extend(partial);
    }
    all
}

fn check_against_brute_force(search: Search, effort: Effort, merge: fn(f64, f64) -> f64) {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let (wordings, ngrams) = (random_wordings(&mut random, 4), random_model(&mut random));
        let word_id = |word: Symbol| ngrams.word(WORDS[word.index()]);
        let model = Ngrams { model: &ngrams, weight: 0.7, word_id };
        let mut expected: BTreeMap<Vec<Symbol>, f64> = BTreeMap::new();
        for (words, score) in enumerate(&wordings, wordings.forest().root()) {
            let score = score + model.sentence(&words);
            expected
                .entry(words)
                .and_modify(|known| *known = merge(*known, score))
                .or_insert(score);
        }
        let mut scores: Vec<f64> = expected.values().copied().collect();
        scores.sort_by(|a, b| b.total_cmp(a));

        for k in [1, 12] {
            let found = wordings.decode(&model, search, effort, k).unwrap();
            assert_eq!(found.len(), scores.len().min(k), "seed {seed}");
            let mut unseen = expected.clone();
            for (decoded, score) in found.iter().zip(&scores) {
                assert!((decoded.score - score).abs() < 1e-3, "seed {seed}");
                assert!((unseen.remove(&decoded.words).unwrap() - decoded.score).abs() < 1e-6);
                assert_eq!(wordings.words(&decoded.derivation), decoded.words);
            }
        }
    }
}

#[test]
fn the_unpruned_lattice_gives_the_best_distinct_strings_in_order() {
    check_against_brute_force(Search::Lattice, Effort::EXHAUSTIVE, f64::max);
}

#[test]
fn unpruned_cubes_give_the_best_distinct_strings_in_order() {
    check_against_brute_force(Search::Cube, Effort::EXHAUSTIVE, f64::max);
}

#[test]
fn exhaustive_reranking_gives_the_best_distinct_strings_in_order() {
    check_against_brute_force(Search::Rerank, Effort::EXHAUSTIVE, f64::max);
}

#[test]
fn cubes_sum_over_all_derivations_of_a_string() {
    let effort = Effort { sum_derivations: true, ..Effort::EXHAUSTIVE };
    check_against_brute_force(Search::Cube, effort, log_add);
}

#[test]
fn a_lattice_with_no_room_still_gives_a_string() {
    for seed in 0..50 {
        let mut random = Rng::with_seed(seed);
        let (wordings, ngrams) = (random_wordings(&mut random, 12), random_model(&mut random));
        let model = Ngrams {
            model: &ngrams,
            weight: 1.0,
            word_id: |w: Symbol| ngrams.word(WORDS[w.index()]),
        };
        let effort = Effort { lattice_arcs: 0, ..Effort::default() };
        assert!(!wordings.decode(&model, Search::Lattice, effort, 3).unwrap().is_empty());
    }
}

/// Pays for each distinct word and each distinct pair of neighbours.
struct Bonuses;

impl LanguageModel for Bonuses {
    type State = Option<Symbol>;

    fn order(&self) -> usize {
        2
    }

    fn begin(&self) -> Self::State {
        None
    }

    fn empty(&self) -> Self::State {
        None
    }

    fn step(&self, state: Self::State, word: Symbol) -> (f64, Self::State) {
        (self.step_with_bonuses(state, word).0, Some(word))
    }

    fn step_with_bonuses(&self, state: Self::State, word: Symbol) -> (f64, Self::State, u64) {
        let bits = state.map(|before| 4 + 4 * before.0 + word.0).into_iter().chain([word.0]);
        (bits.clone().map(|bit| self.bonus(bit)).sum(), Some(word), bits.map(|bit| 1 << bit).sum())
    }

    fn bonus(&self, bit: u32) -> f64 {
        f64::from(bit + 1).sqrt()
    }

    fn end(&self, _: Self::State) -> f64 {
        0.0
    }
}

#[test]
fn a_summing_search_pays_each_bonus_once() {
    for seed in 0..200 {
        let wordings = random_wordings(&mut Rng::with_seed(seed), 4);
        let derivations = enumerate(&wordings, wordings.forest().root());
        let effort = Effort { sum_derivations: true, ..Effort::EXHAUSTIVE };
        for found in wordings.decode(&Bonuses, Search::Cube, effort, 12).unwrap() {
            let own = derivations.iter().filter(|(words, _)| *words == found.words);
            let rules = own.map(|&(_, score)| score).reduce(log_add).unwrap();
            let pairs = found.words.windows(2).map(|pair| 4 + 4 * pair[0].0 + pair[1].0);
            let bits: BTreeSet<u32> = found.words.iter().map(|word| word.0).chain(pairs).collect();
            let bonuses: f64 = bits.into_iter().map(|bit| Bonuses.bonus(bit)).sum();
            assert!((found.score - rules - bonuses).abs() < 1e-6, "seed {seed}");
        }
    }
}
