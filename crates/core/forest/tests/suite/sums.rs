use semtrans_forest::{BigUint, Distribution, Edge, Forest, ForestBuilder, LogSum, Viterbi};

use crate::brute::*;

#[test]
fn inside_values_and_posteriors_are_sums_over_derivations() {
    for forest in forests(false) {
        let all = derivations(&forest, 9);
        let total: f64 = all.iter().map(|d| total_score(d).exp()).sum();
        assert_eq!(forest.exact_count(), Some(all.len().into()));
        assert_close(forest.inside(|e| LogSum(score(e)))[forest.root()].0, total.ln());
        assert_close(forest.inside(|e| Viterbi(score(e)))[forest.root()].0, total_score(&all[0]));

        let expectation = |edge: &Edge| -> f64 {
            let uses = all.iter().flat_map(|d| d.steps().map(move |step| (d, step.edge)));
            uses.filter(|&(_, tag)| tag == edge.tag)
                .map(|(d, _)| total_score(d).exp() / total)
                .sum()
        };
        let expected: Vec<f64> = forest.edges().iter().map(expectation).collect();
        assert_all_close(&forest.posteriors(score).1, &expected);
        assert_all_close(&global(&forest, score).0.expected_counts(), &expected);
    }
}

fn global(forest: &Forest, score: impl Fn(&Edge) -> f64) -> (Distribution<'_>, f64) {
    Distribution::global(forest, score).unwrap()
}

#[test]
fn sums_around_cycles_are_the_limit_of_ever_deeper_derivations() {
    for forest in forests(true) {
        let light = |edge: &Edge| score(edge) - 3.0;
        let weights = derivations(&forest, 8).into_iter();
        let total: f64 =
            weights.map(|d| (total_score(&d) - 3.0 * d.steps().count() as f64).exp()).sum();
        assert!((global(&forest, light).1 - total.ln()).abs() < 1e-5);
        assert_eq!(forest.exact_count(), None);
    }
}

#[test]
fn expected_counts_around_cycles_are_the_slopes_of_the_total() {
    for forest in forests(true) {
        let counts = global(&forest, score).0.expected_counts();
        for (edge, count) in forest.edges().iter().zip(counts) {
            let nudged = |by: f64| global(&forest, |e| score(e) + by * f64::from(e == edge)).1;
            assert!(((nudged(1e-4) - nudged(-1e-4)) / 2e-4 - count).abs() < 1e-6);
        }
    }
}

#[test]
fn a_total_without_bound_is_refused_and_a_critical_one_is_not() {
    let half = |_: &Edge| 0.5f64.ln();
    assert!(Distribution::global(&loops(&[0, 1]), |_| 0.0).is_none());
    assert!(Distribution::global(&loops(&[0, 2]), |_| 0.0).is_none());
    assert_close(global(&loops(&[0, 1]), half).1, 0.0);
    assert!(global(&loops(&[0, 2]), half).1.abs() < 1e-3);
}

#[test]
fn samples_come_as_often_as_their_weights_say() {
    let mut rng = fastrand::Rng::with_seed(1);
    for forest in forests(false).take(20).chain(forests(true).take(20)) {
        let (distribution, total) = global(&forest, score);
        let draw = |_| distribution.sample(&mut || rng.f64(), 1000).unwrap();
        let samples: Vec<_> = (0..4000).map(draw).collect();
        for derivation in derivations(&forest, 5).iter().take(5) {
            let share = samples.iter().filter(|&sample| sample == derivation).count() as f64 / 4e3;
            assert!((share - (total_score(derivation) - total).exp()).abs() < 0.04);
        }
    }
}

#[test]
fn a_draw_that_runs_away_is_given_up() {
    let forest = loops(&[0, 2]);
    let distribution = Distribution::local(&forest, |_| 0.0);
    assert_eq!(distribution.sample(&mut || 0.9, 100), None);
    assert_eq!(distribution.sample(&mut || 0.1, 100).unwrap().edge, 0);
}

#[test]
fn counts_stay_exact_past_128_bits() {
    let squares = |levels: usize| {
        let mut builder = ForestBuilder::default();
        let leaf = builder.add_node(0);
        (0..3).for_each(|tag| builder.add_edge(leaf, [], tag));
        for below in 0..levels {
            let node = builder.add_node(0);
            builder.add_edge(node, [below, below], 0);
        }
        builder.finish(levels).unwrap().exact_count()
    };
    assert_eq!(squares(8), Some(BigUint::from(3u8).pow(256)));
    assert_eq!(squares(60), None);
}
