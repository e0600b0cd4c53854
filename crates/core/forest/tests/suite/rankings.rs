use std::collections::HashSet;

use semtrans_forest::{Beam, Derivation, Edge, KBest, Merge, Refiner, refine};

use crate::brute::*;

#[test]
fn k_best_lists_every_derivation_once_and_in_order() {
    for forest in forests(false) {
        let (scores, found): (Vec<f64>, Vec<Derivation>) = KBest::new(&forest, score).unzip();
        let all = derivations(&forest, 9);
        assert_all_close(&scores, &all.iter().map(total_score).collect::<Vec<_>>());
        assert_all_close(&scores, &found.iter().map(total_score).collect::<Vec<_>>());
        assert_eq!(found.iter().collect::<HashSet<_>>(), all.iter().collect());
    }
}

/// No derivation deeper than 8 scores above this.
const FLOOR: f64 = -1.5 * 9.0;

#[test]
fn k_best_loses_nothing_around_cycles() {
    for forest in forests(true) {
        let found: Vec<_> =
            KBest::new(&forest, score).take_while(|found| found.0 > FLOOR).collect();
        let mut all = derivations(&forest, 8);
        all.retain(|derivation| total_score(derivation) > FLOOR);
        let scores: Vec<f64> = found.iter().map(|found| found.0).collect();
        assert_all_close(&scores, &all.iter().map(total_score).collect::<Vec<_>>());
        assert_eq!(found.iter().map(|f| &f.1).collect::<HashSet<_>>(), all.iter().collect());
    }
}

#[test]
fn cycles_of_weight_one_are_endless_and_heavier_ones_have_no_best() {
    for forest in forests(true).chain([loops(&[0, 1, 2])]) {
        let found: HashSet<_> = KBest::new(&forest, |_| 0.0).take(50).map(|f| f.1).collect();
        assert_eq!(found.len(), 50);
        let mut rising = KBest::new(&forest, |_| 0.1);
        assert!(!rising.is_bounded() && rising.next().is_none());
    }
}

fn residue(derivation: &Derivation) -> u32 {
    derivation.steps().map(|step| step.edge).sum::<u32>() % 4
}

#[test]
fn distinct_k_best_gives_the_best_derivation_of_each_value() {
    for forest in forests(false).chain(forests(true)) {
        let evaluate = |e: &Edge, tails: &[&u32]| (e.tag + tails.iter().copied().sum::<u32>()) % 4;
        let floor = if forest.is_cyclic() { FLOOR } else { f64::MIN };
        let found = KBest::distinct(&forest, score, evaluate).map(|found| found.0);
        let mut seen = HashSet::new();
        let mut all = derivations(&forest, 8);
        all.retain(|derivation| {
            total_score(derivation) > floor && seen.insert(residue(derivation))
        });
        let found: Vec<f64> = found.take_while(|&score| score > floor).collect();
        assert_all_close(&found, &all.iter().map(total_score).collect::<Vec<_>>());
    }
}

/// Charges for each step by the residue of its subtree.
struct Residues;

impl Refiner for Residues {
    type State = u32;
    type Key = u32;

    fn estimate(&self, edge: &Edge) -> f64 {
        score(edge)
    }

    fn apply(&mut self, edge: &Edge, tails: &[&u32]) -> Option<(u32, f64)> {
        let state = (edge.tag + tails.iter().copied().sum::<u32>()) % 4;
        Some((state, score(edge) - f64::from(state)))
    }

    fn key(&self, state: &u32) -> u32 {
        *state
    }
}

#[test]
fn unpruned_refinement_is_exact() {
    let rescored = |d: &Derivation| total_score(d) - f64::from(d.steps().map(residue).sum::<u32>());
    for forest in forests(false) {
        let all = derivations(&forest, 9);
        let best = refine(&forest, &mut Residues, Merge::Max, |_| Beam::UNLIMITED);
        let summed = refine(&forest, &mut Residues, Merge::Sum, |_| Beam::UNLIMITED);
        assert_eq!(best.goals().len(), all.iter().map(residue).collect::<HashSet<_>>().len());
        let with = |state: u32| all.iter().filter(move |&d| residue(d) == state).map(rescored);
        for goal in best.goals() {
            let expected = with(*best.state(goal)).fold(f64::MIN, f64::max);
            assert_close(best.score(goal), expected);
            assert_close(rescored(&best.derivation(goal)), expected);
            let count = with(*best.state(goal)).count();
            assert_eq!(best.forest(goal).exact_count(), Some(count.into()));
        }
        for goal in summed.goals() {
            let total: f64 = with(*summed.state(goal)).map(f64::exp).sum();
            assert_close(summed.score(goal), total.ln());
        }
    }
}
