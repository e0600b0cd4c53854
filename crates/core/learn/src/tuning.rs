//! The tuning loop: decode held-out examples, add the outputs to their pools, improve the weights.

use tracing::debug;

use crate::Weights;
use crate::mert::{self, Candidate};

#[derive(Clone, Debug)]
pub struct Tuning {
    pub rounds: usize,
    /// The share of the way to the best weights that a round goes. The pools hold only what older
    /// weights found, so a whole step may overshoot.
    pub step: f64,
    pub mert: mert::Options,
}

impl Tuning {
    /// `decode` gives the outputs for each example under some weights. Also returns the BLEU that
    /// the result reaches on the pools.
    pub fn run<const N: usize>(
        &self,
        weights: Weights<N>,
        decode: impl FnMut(&Weights<N>) -> Vec<Vec<Candidate>>,
    ) -> (Weights<N>, f64) {
        self.run_reporting(weights, decode, |round, _, bleu| {
            debug!("tuning round {round}: {bleu:.2} BLEU")
        })
    }

    /// The same. `report` is given each round's number, and the BLEU before and after it.
    pub fn run_reporting<const N: usize>(
        &self,
        mut weights: Weights<N>,
        mut decode: impl FnMut(&Weights<N>) -> Vec<Vec<Candidate>>,
        mut report: impl FnMut(usize, f64, f64),
    ) -> (Weights<N>, f64) {
        let mut pools: Vec<Vec<Candidate>> = Vec::new();
        for round in 1..=self.rounds {
            let outputs = decode(&weights);
            pools.resize(outputs.len(), Vec::new());
            for (pool, outputs) in pools.iter_mut().zip(outputs) {
                for output in outputs {
                    if !pool.contains(&output) {
                        pool.push(output);
                    }
                }
            }
            let before = mert::bleu(&pools, &*weights);
            let best = mert::tune(&pools, &*weights, &self.mert);
            for (weight, best) in weights.iter_mut().zip(best) {
                *weight = (1.0 - self.step) * *weight + self.step * best;
            }
            report(round, before, mert::bleu(&pools, &*weights));
        }
        (weights, mert::bleu(&pools, &*weights))
    }
}
