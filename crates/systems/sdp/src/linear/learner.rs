//! Online training of log-linear models.

use semtrans_learn::AdaGrad;
use semtrans_learn::progress::checkpoint;

use super::{Candidates, Table, Weights, softmax};

/// Smaller gradients are skipped, which makes most updates sparse.
const NEGLIGIBLE: f32 = 0.005;
const DAMPING: f32 = 0.3;

pub struct Learner {
    pub weights: Table,
    adagrad: AdaGrad,
}

impl Learner {
    pub fn new(size: usize, rate: f32) -> Self {
        Self { weights: Table::zeros(size), adagrad: AdaGrad::new(size, rate, DAMPING) }
    }

    /// Steps against `gradient`, which has an entry for each class.
    pub fn update(&mut self, features: &[u64], gradient: &[f32]) {
        for (class, slope) in
            gradient.iter().enumerate().filter(|(_, slope)| slope.abs() > NEGLIGIBLE)
        {
            for &feature in features {
                let at = self.weights.slot(feature, gradient.len()) + class;
                self.weights.0[at] -= self.adagrad.step(at, *slope);
            }
        }
    }

    pub fn learn_class(&mut self, features: &[u64], classes: usize, gold: usize) {
        let mut gradient = softmax(self.weights.class_scores(features, classes));
        gradient[gold] -= 1.0;
        self.update(features, &gradient);
    }

    pub fn learn_choice(&mut self, candidates: &Candidates, gold: usize) {
        let mut gradient = softmax(candidates.iter().map(|one| self.weights.score(one)).collect());
        gradient[gold] -= 1.0;
        candidates
            .iter()
            .zip(gradient)
            .for_each(|(features, slope)| self.update(features, &[slope]));
    }
}

/// Learns to pick the given one of each list of candidates.
pub fn train_ranker(mut examples: Vec<(Candidates, usize)>) -> Weights {
    const EPOCHS: usize = 5;
    let features: usize = examples.iter().map(|(candidates, _)| candidates.feature_count()).sum();
    let mut learner = Learner::new(features.clamp(1, 1 << 19), 0.1);
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..EPOCHS {
        random.shuffle(&mut examples);
        for (candidates, gold) in &examples {
            checkpoint();
            learner.learn_choice(candidates, *gold);
        }
    }
    learner.weights.freeze()
}
