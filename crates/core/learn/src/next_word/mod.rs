//! A small neural language model that also sees cues, such as the words of a source sentence or
//! the parts of a graph (after Devlin et al. 2014).
//!
//! Its one hidden layer sums the cues, the last three words and all earlier words. So unlike an
//! n-gram model it knows what is still to be said, and what has been.

mod layer;
mod train;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use semtrans_graph::Symbol;
use serde::{Deserialize, Serialize};

use self::layer::{Output, Vector, WIDTH, add_scaled};

/// How much a cue and an earlier word count, as against one of the last three.
const CUE_WEIGHT: f32 = 0.4;
const HISTORY_WEIGHT: f32 = 0.6;
/// The classes of the end of a sentence, and of all rare words together.
const END: u16 = 0;
const RARE: u16 = 1;

/// The hash of anything that has a vector.
type Input = u32;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NextWord {
    inputs: Inputs,
    /// What one unit of the inputs' vectors is worth.
    scale: f32,
    /// By word.
    classes: Vec<u16>,
    output: Output,
}

/// Saved in sorted order, so that the same model gives the same bytes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "BTreeMap<Input, [i8; WIDTH]>", from = "Vec<(Input, [i8; WIDTH])>")]
struct Inputs(FxHashMap<Input, [i8; WIDTH]>);

impl From<Inputs> for BTreeMap<Input, [i8; WIDTH]> {
    fn from(inputs: Inputs) -> Self {
        inputs.0.into_iter().collect()
    }
}

impl From<Vec<(Input, [i8; WIDTH])>> for Inputs {
    fn from(entries: Vec<(Input, [i8; WIDTH])>) -> Self {
        Self(entries.into_iter().collect())
    }
}

/// Saved models depend on these hashes.
fn input(kind: u64, value: u64) -> Input {
    let mixed = (value ^ kind << 58).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as Input
}

fn cue(cue: u64) -> Input {
    input(0, cue)
}

fn earlier(word: Symbol) -> Input {
    input(1, word.0.into())
}

/// Each of the last three words, and the last two together.
fn recent(words: &[Symbol]) -> [Input; 4] {
    let back =
        |steps: usize| words.len().checked_sub(steps).map_or(0, |at| 1 + u64::from(words[at].0));
    [input(2, back(1)), input(3, back(2)), input(4, back(3)), input(5, back(1) << 29 ^ back(2))]
}

/// The class of `word`, where `None` ends the sentence.
fn class(classes: &[u16], word: Option<&Symbol>) -> usize {
    word.map_or(END, |word| classes.get(word.index()).copied().unwrap_or(RARE)).into()
}

impl NextWord {
    /// Learns from sentences, each with its cues.
    pub fn train(examples: &[(Vec<u64>, &[Symbol])], seed: u64) -> Self {
        train::train(examples, seed)
    }

    fn add(&self, sum: &mut Vector, weight: f32, input: Input) {
        if let Some(vector) = self.inputs.0.get(&input) {
            add_scaled(sum, weight * self.scale, &vector.map(f32::from));
        }
    }

    /// The log probability of each sentence. Their common beginnings are scored once.
    pub fn scores(&self, cues: &[u64], sentences: &[Vec<Symbol>]) -> Vec<f64> {
        let mut start = [0.0; WIDTH];
        cues.iter().for_each(|&each| self.add(&mut start, CUE_WEIGHT, cue(each)));
        let mut order: Vec<usize> = (0..sentences.len()).collect();
        order.sort_unstable_by_key(|&index| &sentences[index]);

        // For each beginning of the last sentence: its context, hidden layer and normaliser.
        let mut steps: Vec<(Vector, Vector, f32)> = Vec::new();
        let (mut last, mut room): (&[Symbol], _) = (&[], Vec::new());
        let mut scores = vec![0.0; sentences.len()];
        for index in order {
            let words = &sentences[index][..];
            steps.truncate(1 + words.iter().zip(last).take_while(|(a, b)| a == b).count());
            for at in steps.len()..=words.len() {
                let mut context = steps.last().map_or(start, |step| step.0);
                if let Some(&word) = words[..at].last() {
                    self.add(&mut context, HISTORY_WEIGHT, earlier(word));
                }
                let mut hidden = context;
                recent(&words[..at]).into_iter().for_each(|each| self.add(&mut hidden, 1.0, each));
                hidden = hidden.map(|unit| unit.max(0.0));
                steps.push((context, hidden, self.output.probabilities(&hidden, &mut room)));
            }
            let score = |(at, (_, hidden, normaliser)): (usize, &(Vector, Vector, f32))| {
                self.output.score(hidden, class(&self.classes, words.get(at))) - normaliser
            };
            scores[index] = steps.iter().enumerate().map(score).map(f64::from).sum();
            last = words;
        }
        scores
    }

    /// Whether a model that was read from a file can be used.
    pub fn is_well_formed(&self) -> bool {
        let highest = self.classes.iter().fold(RARE, |highest, &class| highest.max(class));
        self.output.is_well_formed(highest.into()) && self.scale.abs() <= 1e3
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each sentence says its three cues, in order, with word 0 between them.
    fn said(cues: &[u64]) -> Vec<Symbol> {
        cues.iter().flat_map(|&cue| [Symbol(0), Symbol(cue as u32)]).skip(1).collect()
    }

    fn model() -> NextWord {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = |_| vec![random.u64(1..5), random.u64(5..9), random.u64(9..13)];
        let cues: Vec<Vec<u64>> = (0..200).map(&mut draw).filter(|c| c[..2] != [1, 5]).collect();
        let sentences: Vec<_> = cues.iter().map(|cues| said(cues)).collect();
        let examples: Vec<_> = cues.into_iter().zip(sentences.iter().map(Vec::as_slice)).collect();
        NextWord::train(&examples, 1)
    }

    #[test]
    fn it_prefers_the_sentence_that_says_each_cue_once() {
        let rivals = [&[1, 5, 9][..], &[1, 6, 9], &[1, 5], &[1, 5, 5, 9], &[1, 5, 9, 9]];
        let scores = model().scores(&[1, 5, 9], &rivals.map(said));
        assert!(scores[1..].iter().all(|&rival| rival < scores[0] - 1.0), "{scores:?}");
    }

    #[test]
    fn a_score_does_not_depend_on_the_other_sentences() {
        let (model, mut random) = (model(), fastrand::Rng::with_seed(2));
        let mut draw = |_| (0..random.usize(..5)).map(|_| Symbol(7 * random.u32(..3))).collect();
        let sentences: Vec<Vec<Symbol>> = (0..60).map(&mut draw).collect();
        let alone = |words: &Vec<Symbol>| model.scores(&[2], std::slice::from_ref(words))[0];
        assert_eq!(model.scores(&[2], &sentences), Vec::from_iter(sentences.iter().map(alone)));
    }
}
