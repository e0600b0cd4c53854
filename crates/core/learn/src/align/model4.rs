//! IBM Model 4 (Brown et al. 1993), started from Models 1 and 2, with all words in one class.
//!
//! Each edge draws how many words it takes, and which. Its first word is placed relative to the
//! centre of the words of the edge before it, and each other word relative to the word before.
//! Sums over alignments are intractable, so each pass climbs to a good alignment and counts its
//! neighbours.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use semtrans_forest::log_add;
use smallvec::{SmallVec, smallvec};

use super::lexicon::{ITERATIONS, Lexicon, NULL, Pair};
use crate::progress::{Stage, checkpoint};
use crate::{Alignment, Corpus, MAX_EDGES};

/// Larger fertilities and longer jumps count as these, with a cost for each step beyond.
const MAX_FERTILITY: usize = 9;
const MAX_JUMP: usize = 20;
const EXCESS: f64 = -3.0;
/// How many edges' worth of the corpus's fertilities each label starts from.
const SHARED_FERTILITY: f64 = 4.0;
const SMOOTHING: f64 = 0.1;
/// Bounds one climb, in words and edges visited.
const MAX_WORK: usize = 10_000_000;
/// Neighbours that are less likely than this are not counted.
const NEGLIGIBLE: f64 = 1e-4;

pub(super) fn align(corpus: &Corpus) -> Vec<Alignment> {
    let stage = Stage::begin(super::STAGE, 1 + ITERATIONS);
    let (mut lexicon, pairs) = Lexicon::new(corpus);
    let mut positions = model2(&mut lexicon, &pairs);
    stage.advance(1);
    let mut counts = Tables::zero(corpus.labels.len() + 1);
    for (pair, positions) in pairs.iter().zip(&positions).filter(|(pair, _)| is_modelled(pair)) {
        choices(pair, positions, |choice| counts.add(choice, 1.0));
    }
    for _ in 0..ITERATIONS {
        let model = Model {
            words: lexicon.probabilities.iter().map(|probability| probability.ln()).collect(),
            tables: std::mem::replace(&mut counts, Tables::zero(corpus.labels.len() + 1))
                .normalised(),
        };
        let climbs = pairs.par_iter().zip(&mut positions).map(|(pair, at)| model.climb(pair, at));
        for (pair, neighbourhood) in pairs.iter().zip(climbs.collect::<Vec<_>>()) {
            checkpoint();
            for (positions, chance) in neighbourhood {
                choices(pair, &positions, |choice| counts.add(choice, chance));
                for (word, &position) in positions.iter().enumerate() {
                    lexicon.counts[pair.parameter(word, position)] += chance;
                }
            }
        }
        lexicon.maximise();
        stage.advance(1);
    }
    pairs.iter().zip(&positions).map(|(pair, positions)| pair.alignment(positions)).collect()
}

/// Other pairs yield no rules, and keep the alignment of Model 2.
fn is_modelled(pair: &Pair) -> bool {
    [pair.words(), pair.labels.len() - 1].iter().all(|size| (1..=MAX_EDGES).contains(size))
}

/// Trains Model 2, in which a position depends on the word's and on the number of edges.
fn model2(lexicon: &mut Lexicon, pairs: &[Pair]) -> Vec<Vec<usize>> {
    type Counts = FxHashMap<(usize, usize, usize), f64>;
    let key = |pair: &Pair, word, position| (pair.labels.len(), word, position);
    let prior = |counts: &Counts, key| 1.0 + counts.get(&key).unwrap_or(&0.0);
    let mut counts = Counts::default();
    for _ in 0..ITERATIONS {
        let last = std::mem::take(&mut counts);
        for (pair, word) in pairs.iter().flat_map(|p| (0..p.words()).map(move |word| (p, word))) {
            let chances = lexicon.expect(pair, word, |at| prior(&last, key(pair, word, at)));
            for (position, chance) in chances.into_iter().enumerate() {
                *counts.entry(key(pair, word, position)).or_default() += chance;
            }
        }
        lexicon.maximise();
    }
    let best = |pair, word| lexicon.best(pair, word, |at| prior(&counts, key(pair, word, at)));
    pairs.iter().map(|pair| (0..pair.words()).map(|word| best(pair, word)).collect()).collect()
}

/// A step in the model's story of a sentence, other than the choice of a word.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Choice {
    Fertility {
        label: usize,
        words: usize,
    },
    /// From the centre of the last edge that has words, to an edge's first word.
    FirstJump(isize),
    /// From one word of an edge to its next.
    NextJump(usize),
    /// Each word that has an edge may bring along one that has none.
    Insertion {
        inserted: usize,
        others: usize,
    },
}

/// The words of one position, counted from 1.
#[derive(Clone, Copy, Default)]
struct Cept {
    size: usize,
    first: usize,
    last: usize,
    sum: usize,
}

fn choices(pair: &Pair, positions: &[usize], mut visit: impl FnMut(Choice)) {
    let mut cepts: SmallVec<[Cept; 24]> = smallvec![Cept::default(); pair.labels.len()];
    for (word, &position) in (1..).zip(positions) {
        let cept = &mut cepts[position];
        if cept.size == 0 {
            cept.first = word;
        } else if position != NULL {
            visit(Choice::NextJump(word - cept.last));
        }
        *cept = Cept { size: cept.size + 1, last: word, sum: cept.sum + word, ..*cept };
    }
    let mut centre = 0;
    for (cept, &label) in cepts.iter().zip(&pair.labels).skip(1) {
        visit(Choice::Fertility { label, words: cept.size });
        if cept.size > 0 {
            visit(Choice::FirstJump(cept.first as isize - centre as isize));
            centre = cept.sum.div_ceil(cept.size);
        }
    }
    let inserted = cepts[NULL].size;
    visit(Choice::Insertion { inserted, others: positions.len() - inserted });
}

/// Counts of choices, or their log probabilities.
struct Tables {
    fertilities: Vec<[f64; MAX_FERTILITY + 1]>,
    first_jumps: [f64; 2 * MAX_JUMP + 1],
    next_jumps: [f64; MAX_JUMP + 1],
    /// Not to insert a word, and to insert one.
    insertions: [f64; 2],
}

fn first_jump_slot(jump: isize) -> usize {
    MAX_JUMP.saturating_add_signed(jump).min(2 * MAX_JUMP)
}

fn log_shares<const N: usize>(counts: [f64; N], prior: [f64; N]) -> [f64; N] {
    let total: f64 = counts.iter().chain(&prior).sum();
    std::array::from_fn(|index| ((counts[index] + prior[index]) / total).ln())
}

impl Tables {
    fn zero(labels: usize) -> Self {
        Self {
            fertilities: vec![[0.0; MAX_FERTILITY + 1]; labels],
            first_jumps: [0.0; 2 * MAX_JUMP + 1],
            next_jumps: [0.0; MAX_JUMP + 1],
            insertions: [0.0; 2],
        }
    }

    fn add(&mut self, choice: Choice, count: f64) {
        match choice {
            Choice::Fertility { label, words } => {
                self.fertilities[label][words.min(MAX_FERTILITY)] += count;
            }
            Choice::FirstJump(jump) => self.first_jumps[first_jump_slot(jump)] += count,
            Choice::NextJump(jump) => self.next_jumps[jump.min(MAX_JUMP)] += count,
            Choice::Insertion { inserted, others } => {
                self.insertions[0] += count * others.saturating_sub(inserted) as f64;
                self.insertions[1] += count * inserted.min(others) as f64;
            }
        }
    }

    fn normalised(self) -> Self {
        let all = std::array::from_fn(|words| self.fertilities.iter().map(|f| f[words]).sum());
        let shared = log_shares(all, [SMOOTHING; _]).map(|share| SHARED_FERTILITY * share.exp());
        Self {
            fertilities: self.fertilities.iter().map(|&own| log_shares(own, shared)).collect(),
            first_jumps: log_shares(self.first_jumps, [SMOOTHING; _]),
            next_jumps: log_shares(self.next_jumps, [SMOOTHING; _]),
            insertions: log_shares(self.insertions, [1.0; 2]),
        }
    }

    fn score(&self, choice: Choice) -> f64 {
        let excess = |value: usize, limit| EXCESS * value.saturating_sub(limit) as f64;
        match choice {
            Choice::Fertility { label, words } => {
                self.fertilities[label][words.min(MAX_FERTILITY)] + excess(words, MAX_FERTILITY)
            }
            Choice::FirstJump(jump) => {
                self.first_jumps[first_jump_slot(jump)] + excess(jump.unsigned_abs(), MAX_JUMP)
            }
            Choice::NextJump(jump) => self.next_jumps[jump.min(MAX_JUMP)] + excess(jump, MAX_JUMP),
            Choice::Insertion { inserted, others } => {
                let possible = inserted.min(others);
                let ways: f64 =
                    (0..possible).map(|k| (others - k) as f64 / (k + 1) as f64).product();
                ways.ln()
                    + self.insertions[0] * (others - possible) as f64
                    + self.insertions[1] * inserted as f64
                    + excess(inserted, others)
            }
        }
    }
}

/// Log probabilities.
struct Model {
    words: Vec<f64>,
    tables: Tables,
}

/// Two words, each with its new position. A move names one word twice.
type Change = [(usize, usize); 2];

fn changed(positions: &[usize], change: Change) -> SmallVec<[usize; 32]> {
    let mut positions = SmallVec::from_slice(positions);
    change.into_iter().for_each(|(word, position)| positions[word] = position);
    positions
}

/// Every move of a word to another position, and every swap of two words' positions.
fn changes(pair: &Pair, positions: &[usize]) -> Vec<Change> {
    let free = || (0..positions.len()).filter(|&word| pair.pinned[word].is_none());
    let mut changes = Vec::new();
    for word in free() {
        let from = positions[word];
        changes.extend((0..pair.labels.len()).filter(|&to| to != from).map(|to| [(word, to); 2]));
        let others = free().filter(|&other| other < word && positions[other] != from);
        changes.extend(others.map(|other| [(word, positions[other]), (other, from)]));
    }
    changes
}

impl Model {
    fn score(&self, pair: &Pair, positions: &[usize]) -> f64 {
        let words = positions.iter().enumerate();
        let mut score = words.map(|(word, &at)| self.words[pair.parameter(word, at)]).sum();
        choices(pair, positions, |choice| score += self.tables.score(choice));
        score
    }

    /// Improves `positions` while a change helps. Returns them and their neighbours, with chances.
    fn climb(&self, pair: &Pair, positions: &mut Vec<usize>) -> Vec<(Vec<usize>, f64)> {
        if !is_modelled(pair) {
            return Vec::new();
        }
        let (mut score, mut work) = (self.score(pair, positions), 0);
        let neighbours = loop {
            checkpoint();
            let scored = |change| (change, self.score(pair, &changed(positions, change)));
            let neighbours: Vec<_> = changes(pair, positions).into_iter().map(scored).collect();
            work += neighbours.len() * (pair.words() + pair.labels.len());
            match neighbours.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some(&(change, better)) if better > score && work < MAX_WORK => {
                    (*positions, score) = (changed(positions, change).into_vec(), better);
                }
                _ => break neighbours,
            }
        };
        let total = neighbours.iter().map(|neighbour| neighbour.1).fold(score, log_add);
        let likely = neighbours.into_iter().filter(|(_, score)| (score - total).exp() > NEGLIGIBLE);
        let likely = likely.map(|(change, score)| (changed(positions, change).into_vec(), score));
        let all = likely.chain([(positions.clone(), score)]);
        all.map(|(positions, score)| (positions, (score - total).exp())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Choice::*;
    use super::*;
    use crate::samples;

    #[test]
    fn jumps_start_from_the_centre_of_the_last_edge_with_words() {
        let mut corpus = Corpus::default();
        samples::add(&mut corpus, "u v w x y", &[("a", 0, 1), ("b", 1, 2), ("c", 2, 3)]);
        let mut found = Vec::new();
        choices(&Lexicon::new(&corpus).1[0], &[3, 1, NULL, NULL, 1], |choice| found.push(choice));
        let fertility = |label, words| Fertility { label, words };
        let expected = [
            NextJump(3),
            fertility(1, 2),
            FirstJump(2),
            fertility(2, 0),
            fertility(3, 1),
            FirstJump(-3),
            Insertion { inserted: 2, others: 3 },
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn the_chances_of_insertions_sum_to_one() {
        let tables = Tables { insertions: [7.0, 2.0], ..Tables::zero(1) }.normalised();
        let chance = |inserted| tables.score(Insertion { inserted, others: 6 }).exp();
        assert!(((0..=6).map(chance).sum::<f64>() - 1.0).abs() < 1e-9);
    }
}
