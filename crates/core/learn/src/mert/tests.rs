use semtrans_metrics::bleu::Reference;

use super::*;

/// Pools whose candidates are the better the higher they score under `truth`. Features are whole
/// numbers, so that slopes and scores often tie.
fn pools(seed: u64, sentences: usize, size: usize, truth: &[f64]) -> Vec<Vec<Candidate>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let reference = Reference::new(0..20);
    let mut candidate = |_| {
        let features: Vec<f64> = truth.iter().map(|_| random.i32(-4..=4).into()).collect();
        let right = 8.0 + dot(&features, truth) / dot(truth, truth).sqrt() + 3.0 * random.f64();
        let words = (0..random.i32(17..23)).map(|at| if f64::from(at) < right { at } else { -1 });
        Candidate { features, stats: reference.stats(&words.collect::<Vec<_>>()) }
    };
    (0..sentences).map(|_| (0..size).map(&mut candidate).collect()).collect()
}

#[test]
fn no_step_on_a_fine_grid_beats_the_line_search() {
    for seed in 0..40 {
        let pools = pools(seed, 6, 12, &[1.0, -2.0, 0.5]);
        let (start, vector) = ([1.0, 0.5, -0.25], [0.0, 1.0, (seed % 3) as f64]);
        let at = |step: f64| bleu(&pools, &[0, 1, 2].map(|f| start[f] + step * vector[f]));
        let scored: Vec<_> = pools.iter().map(|pool| Scored::new(pool, &start, 1)).collect();
        let (step, best) = Direction::new(&pools, vector.to_vec()).search(&scored, 5.0);
        assert_eq!(at(step), best);
        assert!((-900..900).all(|step| at(f64::from(step) * 0.011 + 1e-5) <= best));
    }
}

#[test]
fn tuning_finds_weights_that_carry_over_to_other_sentences() {
    let (truth, start) = ([1.0, -2.0, 0.5, 3.0, 0.0], [0.7, 1.0, 0.0, 0.0, 1.0]);
    let (seen, unseen) = (pools(1, 150, 30, &truth), pools(2, 300, 30, &truth));
    assert!(bleu(&unseen, &start) < bleu(&unseen, &truth) - 15.0);
    for (resamples, fixed) in [(0, vec![]), (0, vec![0]), (5, vec![]), (5, vec![0])] {
        let options = Options { resamples, fixed, ..Options::default() };
        let tuned = tune(&seen, &start, &options);
        assert!(bleu(&unseen, &tuned) > bleu(&unseen, &truth) - 1.5, "{options:?}: {tuned:?}");
        assert_eq!(tuned[0] == start[0], !options.fixed.is_empty());
        assert_eq!(tuned, tune(&seen, &start, &options));
    }
}

#[test]
fn so_does_minimising_risk() {
    let (truth, start) = ([1.0, -2.0, 0.5, 3.0, 0.0], [0.7, 1.0, 0.0, 0.0, 1.0]);
    let (seen, unseen) = (pools(1, 150, 30, &truth), pools(2, 300, 30, &truth));
    let tuned = minimise_risk(&seen, &start, &[0]);
    assert!(bleu(&unseen, &tuned) > bleu(&unseen, &truth) - 1.5, "{tuned:?}");
    assert_eq!(tuned[0], start[0]);
    assert_eq!(minimise_risk(&[Vec::new()], &start, &[]), start);
}

#[test]
fn what_cannot_be_learnt_is_left_alone() {
    let mut pools = pools(3, 20, 8, &[1.0, 1.0, 1.0]);
    pools.iter_mut().flatten().for_each(|candidate| candidate.features[2] = 0.1);
    pools.push(Vec::new());
    let options = Options { fixed: vec![0], resamples: 3, ..Options::default() };
    assert_eq!(tune(&pools, &[1.0, -1.0, 0.3], &options)[2], 0.3);
    assert_eq!(tune(&[], &[1.0, 2.0], &Options::default()), [1.0, 2.0]);
    assert!(bleu(&pools, &tune(&pools, &[0.0; 3], &Options::default())) > bleu(&pools, &[0.0; 3]));
}
