//! Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), with the conventions of
//! KenLM's `lmplz` (Heafield et al. 2013).

use crate::counts::Counted;
use crate::ngrams::Ngram;
use crate::{Counts, Ngrams, TrainError, WordId};

/// What is taken from a count of 0, 1, 2, and 3 or more.
#[derive(Clone, Copy)]
struct Discounts([f64; 4]);

impl Discounts {
    const FALLBACK: Self = Self([0.0, 0.5, 1.0, 1.5]);

    /// Fails when the counts of counts are far from Zipf's law: little text, or few words.
    fn estimate(ngrams: &[Counted], last: Option<&Last>) -> Option<Self> {
        let mut with_count = [0.0; 6];
        for ngram in ngrams {
            with_count[ngram.count.min(5) as usize] += 1.0;
        }
        if let Some(last) = last {
            with_count[ngrams[last.place].count.min(5) as usize] -= 1.0;
            with_count[last.occurrences.min(5) as usize] += 1.0;
        }
        let y = with_count[1] / (with_count[1] + 2.0 * with_count[2]);
        let discount = |k: usize| k as f64 - (k + 1) as f64 * y * with_count[k + 1] / with_count[k];
        let usable = (1..=3).all(|k| with_count[k] > 0.0 && discount(k) > 0.0);
        usable.then(|| Self([0.0, discount(1), discount(2), discount(3)]))
    }

    fn of(self, ngram: &Counted) -> f64 {
        self.0[ngram.count.min(3) as usize]
    }
}

/// The n-gram that comes last when an order is sorted by last word first.
///
/// `lmplz` enters it among the counts of counts with its occurrences, not its left contexts. On a
/// small text that moves a sentence's score by over 0.001, so to agree we do the same.
struct Last {
    place: usize,
    occurrences: u64,
}

/// One for each order, up to the first whose last n-gram is never preceded by a word.
fn last_ngrams(levels: &[Vec<Counted>]) -> Vec<Last> {
    let mut lasts: Vec<Last> = Vec::new();
    // For each n-gram of the level below, how many of `lasts` are suffixes of it.
    let mut depths = vec![0u8];
    for (level, ngrams) in levels.iter().enumerate() {
        depths = ngrams.iter().map(|ngram| depths[ngram.suffix as usize]).collect();
        for (ngram, &depth) in ngrams.iter().zip(&depths) {
            for last in &mut lasts[..depth.into()] {
                // One occurrence is already in the count of its suffix.
                last.occurrences += u64::from(ngram.count) - 1;
            }
        }
        if let Some(place) = depths.iter().rposition(|&depth| usize::from(depth) == level) {
            depths[place] += 1;
            lasts.push(Last { place, occurrences: ngrams[place].count.into() });
        }
    }
    lasts
}

impl Counts {
    pub fn estimate(self) -> Result<Ngrams, TrainError> {
        if self.levels[0][WordId::END.index()].count == 0 {
            return Err(TrainError::NoText);
        }
        let (vocabulary, counted) = self.into_sorted();
        // Below the unigrams lies the uniform distribution over every word but `<s>`.
        let mut lower = vec![1.0 / (vocabulary.len() - 1) as f32];
        let mut levels: Vec<Vec<Ngram>> = Vec::new();
        let lasts = last_ngrams(&counted);
        let mut fallback_orders = Vec::new();
        for (order, ngrams) in (1..).zip(counted) {
            let discounts =
                Discounts::estimate(&ngrams, lasts.get(order - 1)).unwrap_or_else(|| {
                    fallback_orders.push(order);
                    Discounts::FALLBACK
                });
            lower = interpolate(&ngrams, discounts, &lower, |context, weight| {
                if let Some(contexts) = levels.last_mut() {
                    contexts[context as usize].log_backoff = weight.log10() as f32;
                }
            });
            let weighted = ngrams.into_iter().zip(&lower).map(|(ngram, probability)| Ngram {
                prefix: ngram.prefix,
                word: ngram.word,
                log_probability: probability.log10().min(0.0),
                log_backoff: 0.0,
            });
            levels.push(weighted.collect());
        }
        levels[0][WordId::BEGIN.index()].log_probability = 0.0;
        Ok(Ngrams { vocabulary, levels, fallback_orders })
    }
}

/// The probabilities of the sorted n-grams of one order, given those of the order below.
fn interpolate(
    ngrams: &[Counted],
    discounts: Discounts,
    lower: &[f32],
    mut set_backoff: impl FnMut(u32, f64),
) -> Vec<f32> {
    let mut probabilities = Vec::with_capacity(ngrams.len());
    for siblings in ngrams.chunk_by(|a, b| a.prefix == b.prefix) {
        let total: f64 = siblings.iter().map(|ngram| f64::from(ngram.count)).sum();
        let backoff = siblings.iter().map(|ngram| discounts.of(ngram)).sum::<f64>() / total;
        set_backoff(siblings[0].prefix, backoff);
        probabilities.extend(siblings.iter().map(|ngram| {
            let own = (f64::from(ngram.count) - discounts.of(ngram)) / total;
            (own + backoff * f64::from(lower[ngram.suffix as usize])) as f32
        }));
    }
    probabilities
}
