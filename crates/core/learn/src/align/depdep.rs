//! DEPDEP (Jones et al. 2012, section 3.1): Model 2 with depth in place of position.
//!
//! A word picks an edge by a Gaussian over the edge's depth in the graph less its own depth in the
//! dependency tree, normalised over the edges of its graph.

use super::lexicon::{ITERATIONS, Lexicon, NULL, Pair};
use crate::heads::Dependencies;
use crate::progress::{Stage, checkpoint};
use crate::{Alignment, Corpus, Example};

/// The prior chance that a word expresses no edge.
const NULL_CHANCE: f64 = 0.2;
const MIN_DEVIATION: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
struct Gaussian {
    mean: f64,
    deviation: f64,
}

/// A word of a pair.
struct Word<'a> {
    pair: &'a Pair,
    index: usize,
    /// For each edge in order, its depth less the word's. All zero if the sentence has no tree.
    differences: Vec<f64>,
}

pub(super) fn align(corpus: &Corpus) -> Vec<Alignment> {
    let stage = Stage::begin(super::STAGE, ITERATIONS);
    let (mut lexicon, pairs) = Lexicon::new(corpus);
    let sentences: Vec<Vec<Word>> = corpus.examples.iter().zip(&pairs).map(words).collect();
    let mut gaussian = Gaussian { mean: 0.0, deviation: 2.0 };
    for _ in 0..ITERATIONS {
        let mut expected = Vec::new();
        for word in sentences.iter().flatten() {
            let chances = lexicon.expect(word.pair, word.index, gaussian.prior(word));
            expected.push((&word.differences[..], chances[1..].to_vec()));
        }
        lexicon.maximise();
        gaussian = gaussian.fitted(&expected);
        stage.advance(1);
    }
    let best = |word: &Word| lexicon.best(word.pair, word.index, gaussian.prior(word));
    let aligned = |(pair, words): (&Pair, &Vec<Word>)| {
        pair.alignment(&words.iter().map(best).collect::<Vec<_>>())
    };
    pairs.iter().zip(&sentences).map(aligned).collect()
}

fn words<'a>((example, pair): (&Example, &'a Pair)) -> Vec<Word<'a>> {
    let depths = example.tree.as_ref().map_or(Vec::new(), |tree| Dependencies::new(tree).depths());
    let word = |index: usize| {
        let difference = |&edge: &usize| {
            let in_graph = f64::from(pair.layout.depth[pair.layout.met_at[edge] as usize]);
            depths.get(index).map_or(0.0, |&in_tree| in_graph - in_tree as f64)
        };
        Word { pair, index, differences: pair.layout.order.iter().map(difference).collect() }
    };
    (0..pair.words()).map(word).collect()
}

impl Gaussian {
    /// The log probability of each edge.
    fn scores(self, differences: &[f64]) -> impl Iterator<Item = f64> {
        let scores =
            differences.iter().map(move |d| -0.5 * ((d - self.mean) / self.deviation).powi(2));
        let highest = scores.clone().fold(f64::MIN, f64::max);
        let total = highest + scores.clone().map(|score| (score - highest).exp()).sum::<f64>().ln();
        scores.map(move |score| score - total)
    }

    fn prior(self, word: &Word) -> impl Fn(usize) -> f64 {
        let scores: Vec<f64> = self.scores(&word.differences).collect();
        move |position| match position {
            NULL => NULL_CHANCE,
            _ => (1.0 - NULL_CHANCE) * scores[position - 1].exp(),
        }
    }

    /// Raises the expected log probability of the chosen edges, given as differences and chances.
    ///
    /// Normalising over each graph leaves no closed form: the plain variance of the chosen
    /// differences would shrink with every pass. So this searches, in ever smaller steps.
    fn fitted(self, expected: &[(&[f64], Vec<f64>)]) -> Self {
        let scored = |gaussian: Self| {
            checkpoint();
            let each = expected.iter().flat_map(|(d, chances)| gaussian.scores(d).zip(chances));
            (gaussian, each.map(|(score, chance)| score * chance).sum::<f64>())
        };
        let mut best = scored(self);
        for step in [1.0f64, 0.5, 0.25, 0.125] {
            for (shift, stretch) in [(step, 0.0), (-step, 0.0), (0.0, step), (0.0, -step)] {
                let deviation = (best.0.deviation * f64::exp2(stretch)).max(MIN_DEVIATION);
                let tried = scored(Self { mean: best.0.mean + shift, deviation });
                best = if tried.1 > best.1 { tried } else { best };
            }
        }
        best.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fitting_finds_the_gaussian_that_chose_the_edges() {
        let truth = Gaussian { mean: 1.5, deviation: 1.2 };
        // The choices are cut off unevenly, so their plain mean and variance are wrong.
        let graphs = [vec![-2.0, -1.0, 0.0, 1.0], vec![0.0, 0.0, 1.0, 2.0, 3.0], vec![-1.0, 4.0]];
        let expected: Vec<_> =
            graphs.iter().map(|d| (&d[..], truth.scores(d).map(f64::exp).collect())).collect();
        let start = Gaussian { mean: 0.0, deviation: 2.0 };
        let found = (0..ITERATIONS).fold(start, |gaussian, _| gaussian.fitted(&expected));
        assert!((found.mean - 1.5).abs() < 0.2 && (found.deviation - 1.2).abs() < 0.2, "{found:?}");
    }
}
