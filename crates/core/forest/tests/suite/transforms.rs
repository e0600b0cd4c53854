use std::collections::{HashMap, HashSet};

use semtrans_forest::{Derivation, Edge, Forest};

use crate::brute::*;

fn tally(forest: &Forest, depth: usize) -> HashMap<Derivation, usize> {
    let mut counts = HashMap::new();
    derivations(forest, depth).into_iter().for_each(|d| *counts.entry(d).or_default() += 1);
    counts
}

/// Few tags, so that forests share derivations and repeat them.
fn coarse(forest: Forest) -> Forest {
    forest.retag(|edge| [edge.tag % 2]).unwrap()
}

#[test]
fn an_intersection_has_each_pair_of_equal_derivations() {
    let pool: Vec<Forest> =
        forests(false).take(30).chain(forests(true).take(30)).map(coarse).collect();
    let tallies: Vec<_> = pool.iter().map(|forest| tally(forest, 4)).collect();
    let mut shared = 0;
    for (a, own) in pool.iter().zip(&tallies) {
        for (b, theirs) in pool.iter().zip(&tallies) {
            let expected: HashMap<_, _> =
                own.iter().filter_map(|(d, n)| Some((d.clone(), n * theirs.get(d)?))).collect();
            let key = |edge: &Edge| Some(edge.tag);
            let both = a.intersect(b, key, key, |edge, _| edge.tag);
            shared += expected.len();
            assert_eq!(both.map(|both| tally(&both, 4)).unwrap_or_default(), expected);
        }
    }
    assert!(shared > 1000);
}

#[test]
fn pruning_keeps_exactly_the_edges_of_derivations_within_the_margin() {
    for forest in forests(false) {
        let all = derivations(&forest, 9);
        for margin in [0.0, 0.7, 3.1] {
            let near =
                all.iter().filter(|d| total_score(d) >= total_score(&all[0]) - margin - 1e-9);
            let expected: HashSet<u32> = near.flat_map(|d| d.steps().map(|s| s.edge)).collect();
            let pruned = forest.pruned(score, margin);
            assert_eq!(pruned.edges().iter().map(|e| e.tag).collect::<HashSet<_>>(), expected);
        }
    }
}

#[test]
fn minimising_keeps_the_set_of_derivations_and_drops_mirror_images() {
    for forest in forests(false).chain(forests(true)) {
        let doubled = forest.retag(|edge| [edge.tag; 2]).unwrap();
        assert_eq!(tally(&doubled.minimised(), 5), tally(&forest, 5));
        let forest = coarse(forest);
        let trees = |forest: &Forest| tally(forest, 5).into_keys().collect::<HashSet<_>>();
        assert_eq!(trees(&forest.minimised()), trees(&forest));
    }
}
