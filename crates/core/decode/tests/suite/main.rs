//! The searches against brute force, on random forests and language models.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use semtrans_decode::{Bonuses, Effort, LanguageModel, Ngrams, Search, Wordings};
use semtrans_forest::{Beam, ForestBuilder, Merge, NodeId, log_add};
use semtrans_grammar::Piece;
use semtrans_graph::Symbol;
use semtrans_ngram::{NgramModel, WordId};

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

const SEARCHES: [Search; 3] = [Search::Lattice, Search::Cube, Search::Rerank];
const MERGES: [Merge; 2] = [Merge::Max, Merge::Sum];

fn add(merge: Merge, one: f64, other: f64) -> f64 {
    if merge == Merge::Sum { log_add(one, other) } else { one.max(other) }
}

/// Each string with the merged score of its derivations, and that of the best.
fn strings(wordings: &Wordings, merge: Merge) -> BTreeMap<Vec<Symbol>, (f64, f64)> {
    let mut strings = BTreeMap::new();
    for (words, score) in enumerate(wordings, wordings.forest().root()) {
        let join = |(all, best): &mut (f64, f64)| {
            (*all, *best) = (add(merge, *all, score), best.max(score));
        };
        strings.entry(words).and_modify(join).or_insert((score, score));
    }
    strings
}

/// `fluency` is what the model should give a string, worked out without it.
fn check_against_brute_force(
    wordings: &Wordings,
    model: &impl LanguageModel,
    fluency: impl Fn(&[Symbol]) -> f64,
    seed: u64,
) {
    for merge in MERGES {
        let expected = strings(wordings, merge);
        let total = |words: &Vec<Symbol>| expected[words].0 + fluency(words);
        let mut scores: Vec<f64> = expected.keys().map(total).collect();
        scores.sort_by(|a, b| b.total_cmp(a));
        for (search, k) in SEARCHES.into_iter().flat_map(|search| [(search, 1), (search, 12)]) {
            let case = format!("seed {seed}, {search:?}, {merge:?}");
            let effort = Effort { merge, ..Effort::EXHAUSTIVE };
            let found = wordings.decode(model, search, effort, k, false).strings;
            let distinct: BTreeSet<_> = found.iter().map(|each| &each.words).collect();
            assert_eq!([found.len(), distinct.len()], [scores.len().min(k); 2], "{case}");
            for (decoded, score) in found.iter().zip(&scores) {
                assert!((decoded.score - score).abs() < 1e-4, "{case}");
                assert!((decoded.score - total(&decoded.words)).abs() < 1e-4, "{case}");
                assert_eq!(wordings.words(&decoded.derivation), decoded.words, "{case}");
                let rules: f64 = decoded.derivation.steps().map(|s| wordings.score(s.edge)).sum();
                let is_best = (rules - expected[&decoded.words].1).abs() < 1e-4;
                assert!(is_best || merge == Merge::Sum, "{case}");
            }
        }
    }
}

fn with_ngrams<T>(
    ngrams: &NgramModel,
    work: impl FnOnce(&Ngrams<&dyn Fn(Symbol) -> WordId>) -> T,
) -> T {
    work(&Ngrams { model: ngrams, weight: 0.7, word_id: &|word| ngrams.word(WORDS[word.index()]) })
}

#[test]
fn unpruned_searches_give_the_best_distinct_strings_in_order() {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let (wordings, ngrams) = (random_wordings(&mut random, 4), random_model(&mut random));
        let fluency = |words: &[Symbol]| {
            let ids = words.iter().map(|word| ngrams.word(WORDS[word.index()]));
            0.7 * std::f64::consts::LN_10 * ngrams.score_sentence(ids)
        };
        with_ngrams(&ngrams, |model| check_against_brute_force(&wordings, model, fluency, seed));
    }
}

/// Pays for each distinct word and each distinct pair of neighbours.
struct Rewards;

impl LanguageModel for Rewards {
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

    fn step(&self, state: Self::State, word: Symbol) -> (f64, Self::State, Bonuses) {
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

fn rewards(words: &[Symbol]) -> f64 {
    let pairs = words.windows(2).map(|pair| 4 + 4 * pair[0].0 + pair[1].0);
    let bits: BTreeSet<u32> = words.iter().map(|word| word.0).chain(pairs).collect();
    bits.into_iter().map(|bit| Rewards.bonus(bit)).sum()
}

#[test]
fn every_search_pays_each_bonus_once() {
    for seed in 0..200 {
        let wordings = random_wordings(&mut Rng::with_seed(seed), 4);
        check_against_brute_force(&wordings, &Rewards, rewards, seed);
    }
}

fn narrow(merge: Merge, width: usize) -> Effort {
    let beam = Beam { pops: width, width, margin: width as f64 - 1.0 };
    Effort { merge, beam, sentence_pops: 0, lattice: beam, rerank_depth: width }
}

#[test]
fn a_pruned_search_gives_true_scores_and_a_best_string_that_is_the_same_at_every_k() {
    for seed in 0..150 {
        let wordings = random_wordings(&mut Rng::with_seed(seed), 10);
        for (search, merge) in SEARCHES.into_iter().flat_map(|s| MERGES.map(|merge| (s, merge))) {
            let (effort, case) = (narrow(merge, 1 + seed as usize % 6), (seed, search, merge));
            let [one, many] =
                [1, 50].map(|k| wordings.decode(&Rewards, search, effort, k, k > 1).strings);
            assert_eq!((&one[0].words, one[0].score), (&many[0].words, many[0].score), "{case:?}");
            for decoded in many {
                let rules: f64 = decoded.derivation.steps().map(|s| wordings.score(s.edge)).sum();
                let others = decoded.score - rules - rewards(&decoded.words);
                assert!(others > -1e-6 && (others < 1e-6 || merge == Merge::Sum), "{case:?}");
            }
        }
    }
}

/// The score of each string of an automaton in OpenFst's text format.
fn accepted(text: &str, merge: Merge) -> BTreeMap<Vec<Symbol>, f64> {
    let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split('\t').collect()).collect();
    let mut strings = BTreeMap::new();
    let mut pending = vec![(lines[0][0], Vec::new(), 0.0)];
    while let Some((state, words, score)) = pending.pop() {
        for line in lines.iter().filter(|line| line[0] == state) {
            let score = score - line[line.len() - 1].parse::<f64>().unwrap();
            if let [_, next, word, ..] = line[..] {
                let word = Symbol(WORDS.iter().position(|&known| known == word).unwrap() as u32);
                pending.push((next, [&words[..], &[word]].concat(), score));
            } else {
                let join = |known: &mut f64| *known = add(merge, *known, score);
                strings.entry(words.clone()).and_modify(join).or_insert(score);
            }
        }
    }
    strings
}

#[test]
fn a_written_lattice_holds_what_was_searched_with_its_scores_and_nothing_else() {
    for seed in 0..100 {
        let wordings = random_wordings(&mut Rng::with_seed(seed), 4);
        for (search, merge) in SEARCHES.into_iter().flat_map(|s| MERGES.map(|merge| (s, merge))) {
            let (case, derivable) = ((seed, search, merge), strings(&wordings, merge));
            let found = wordings.decode(&Rewards, search, narrow(merge, 6), 3, true);
            let (text, _) = found.lattice(|word| WORDS[word.index()].into()).unwrap().to_openfst();
            let space = accepted(&text, merge);
            for (words, score) in &space {
                assert!(*score < derivable[words].0 + rewards(words) + 1e-3, "{case:?}");
                assert!(*score < found.strings[0].score + 1e-3, "{case:?}");
            }
            for decoded in &found.strings {
                assert!((space[&decoded.words] - decoded.score).abs() < 1e-3, "{case:?}");
            }
        }
    }
}
