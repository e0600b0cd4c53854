//! BLEU against a reference that is known only in expectation.

use rustc_hash::FxHashMap;
use semtrans_graph::Symbol;
use semtrans_metrics::bleu::ORDER;

use crate::features::mix;

/// Smoothed BLEU, from 0 to 1, against a reference that is known only in expectation.
pub fn expected_bleu(matches: [f64; ORDER], length: usize, expected_length: f64) -> f64 {
    let precision =
        |order: usize| (matches[order] + 0.5) / (length.saturating_sub(order) as f64 + 0.5);
    let brevity = (1.0 - expected_length / length.max(1) as f64).min(0.0);
    (0..ORDER).map(precision).product::<f64>().sqrt().sqrt() * brevity.exp()
}

/// Minimum Bayes risk by expected n-grams (DeNero, Chiang and Knight 2009).
pub fn consensus(sentences: &[Vec<Symbol>], probabilities: &[f64]) -> Vec<f64> {
    let grams = |words: &Vec<Symbol>| {
        let from = |start: usize| {
            let ends = words[start..].iter().take(ORDER).enumerate();
            ends.scan(1, |hash, (order, word)| {
                *hash = mix(*hash, word.0);
                Some(*hash << 2 | order as u64)
            })
        };
        let mut grams: Vec<u64> = (0..words.len()).flat_map(from).collect();
        grams.sort_unstable();
        grams.dedup();
        grams
    };
    let grams: Vec<Vec<u64>> = sentences.iter().map(grams).collect();
    let mut chances: FxHashMap<u64, f64> =
        FxHashMap::with_capacity_and_hasher(256, Default::default());
    let mut length = 0.0;
    for ((words, grams), probability) in sentences.iter().zip(&grams).zip(probabilities) {
        grams.iter().for_each(|&gram| *chances.entry(gram).or_default() += probability);
        length += probability * words.len() as f64;
    }
    let gain = |(words, grams): (&Vec<Symbol>, &Vec<u64>)| {
        let mut matches = [0.0; ORDER];
        grams.iter().for_each(|gram| matches[(gram & 3) as usize] += chances[gram]);
        expected_bleu(matches, words.len(), length)
    };
    sentences.iter().zip(&grams).map(gain).collect()
}
