//! Chooses the rules of a grammar from a table, and gives them counts.

use semtrans_grammar::Grammar;
use semtrans_learn::extract::RuleTable;
use semtrans_learn::{Corpus, Estimator};

/// The rules that some examples support.
pub struct Estimate {
    pub grammar: Grammar,
    /// For each rule, its number in the table.
    pub origins: Vec<usize>,
    pub counts: Vec<f32>,
}

impl Estimate {
    /// `keep` is asked about each rule of the table that has a count.
    pub fn new(
        table: &RuleTable,
        corpus: &Corpus,
        examples: &[usize],
        estimator: Estimator,
        keep: impl Fn(usize, f32) -> bool,
    ) -> Self {
        let counts = table.counts(examples);
        let origins: Vec<usize> =
            (0..counts.len()).filter(|&r| counts[r] > 0.0 && keep(r, counts[r])).collect();
        let grammar = table.grammar.restricted(origins.iter().copied());
        let extracted = origins.iter().map(|&rule| counts[rule]).collect();
        let counts = estimator.counts(&grammar, extracted, table, corpus, examples);
        Self { grammar, origins, counts }
    }

    /// For each rule, the summed counts of the rules with the same key, a small number.
    pub fn totals(&self, key: impl Fn(usize) -> usize) -> Vec<f32> {
        let keys: Vec<usize> = (0..self.counts.len()).map(key).collect();
        let mut totals = vec![0.0; keys.iter().max().map_or(0, |highest| highest + 1)];
        keys.iter().zip(&self.counts).for_each(|(&key, count)| totals[key] += count);
        keys.into_iter().map(|key| totals[key]).collect()
    }
}
