//! chrF (Popović 2015) with sacreBLEU's defaults: up to six characters, β = 2, spaces ignored.

use std::ops::AddAssign;

use crate::bag::{Bag, ngram_totals};
use crate::tokenizer::is_space;

const ORDER: usize = 6;
const BETA: f64 = 2.0;

/// All that chrF needs to know of a sentence. A corpus has the sum of its sentences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats([Overlap; ORDER]);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Overlap {
    hypothesis: u64,
    reference: u64,
    matches: u64,
}

impl Stats {
    /// Compares with the reference that gives the best score; the first such.
    pub fn new(hypothesis: &str, references: &[impl AsRef<str>]) -> Self {
        let hypothesis: Vec<char> = characters(hypothesis).collect();
        let each = references.iter().map(|text| Self::against(&hypothesis, text.as_ref()));
        each.reduce(|best, next| if next.score() > best.score() { next } else { best })
            .unwrap_or_default()
    }

    fn against(hypothesis: &[char], reference: &str) -> Self {
        let mut bag = Bag::<char, ORDER>::new();
        let wanted: [u32; ORDER] = ngram_totals(bag.add(characters(reference)));
        let (matches, length) = bag.matches(hypothesis);
        let given: [u32; ORDER] = ngram_totals(length);
        Self(std::array::from_fn(|n| Overlap {
            // An order that the reference is too short for is not held against the hypothesis.
            hypothesis: if wanted[n] > 0 { given[n].into() } else { 0 },
            reference: wanted[n].into(),
            matches: matches[n].into(),
        }))
    }

    /// From 0 to 100.
    pub fn score(&self) -> f64 {
        let (mut precision, mut recall, mut orders) = (0.0, 0.0, 0.0);
        for overlap in self.0.iter().filter(|overlap| overlap.hypothesis > 0) {
            precision += overlap.matches as f64 / overlap.hypothesis as f64;
            recall += overlap.matches as f64 / overlap.reference as f64;
            orders += 1.0;
        }
        if precision == 0.0 {
            return 0.0;
        }
        let (precision, recall, weight) = (precision / orders, recall / orders, BETA * BETA);
        100.0 * ((1.0 + weight) * precision * recall / (weight * precision + recall))
    }
}

fn characters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&character| !is_space(character))
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        for (sum, part) in self.0.iter_mut().zip(other.0) {
            sum.hypothesis += part.hypothesis;
            sum.reference += part.reference;
            sum.matches += part.matches;
        }
    }
}
