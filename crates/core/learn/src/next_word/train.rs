//! Stochastic gradient descent, with dropout of inputs and of hidden units.

use std::cmp::Reverse;

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use semtrans_graph::Symbol;

use super::layer::{Output, Vector, WIDTH, add_scaled};
use super::{CUE_WEIGHT, HISTORY_WEIGHT, Inputs, NextWord, RARE, class, cue, earlier, recent};
use crate::progress::checkpoint;

const MAX_CLASSES: usize = 512;
const EPOCHS: usize = 12;
/// A large corpus gets fewer epochs, for about this many words in all.
const MAX_STEPS: usize = 400_000;
const LEARNING_RATE: f32 = 0.1;
const DROPOUT: f32 = 0.2;
const MAX_SLOPE: f32 = 1.5;

/// An example, with each input as its position in the list of vectors.
struct Sentence {
    cues: Vec<usize>,
    steps: Vec<Step>,
}

struct Step {
    /// The word before this one, as an input of all later steps.
    earlier: Option<usize>,
    recent: [usize; 4],
    class: usize,
}

struct Trainer {
    random: Rng,
    vectors: Vec<Vector>,
    output: Output,
}

pub fn train(examples: &[(Vec<u64>, &[Symbol])], seed: u64) -> NextWord {
    let classes = classes(examples);
    let mut inputs = IndexSet::with_hasher(FxBuildHasher);
    let mut number = |input| inputs.insert_full(input).0;
    let mut sentences = Vec::new();
    for (cues, words) in examples {
        checkpoint();
        let cues = cues.iter().map(|&each| number(cue(each))).collect();
        let step = |at: usize| Step {
            earlier: words[..at].last().map(|&word| number(earlier(word))),
            recent: recent(&words[..at]).map(&mut number),
            class: class(&classes, words.get(at)),
        };
        sentences.push(Sentence { cues, steps: (0..=words.len()).map(step).collect() });
    }

    let mut random = Rng::with_seed(seed);
    let mut small = || 0.2 * random.f32() - 0.1;
    let vectors = (0..inputs.len()).map(|_| std::array::from_fn(|_| small())).collect();
    let class_count = 1 + usize::from(classes.iter().copied().fold(RARE, u16::max));
    let mut trainer = Trainer { vectors, output: Output::new(class_count, small), random };
    let steps: usize = sentences.iter().map(|sentence| sentence.steps.len()).sum();
    let epochs = (MAX_STEPS / steps.max(1)).clamp(2, EPOCHS);
    for epoch in 0..epochs {
        let rate = LEARNING_RATE * (1.0 - epoch as f32 / epochs as f32);
        trainer.random.shuffle(&mut sentences);
        for sentence in &sentences {
            checkpoint();
            trainer.learn(sentence, rate);
        }
    }

    let Trainer { vectors, output, .. } = trainer;
    let scale = vectors.as_flattened().iter().fold(0.1, |most, v| v.abs().max(most)) / 127.0;
    let rounded = vectors.iter().map(|vector| vector.map(|value| (value / scale).round() as i8));
    NextWord { inputs: Inputs(inputs.into_iter().zip(rounded).collect()), scale, classes, output }
}

/// The most frequent words each have a class.
fn classes(examples: &[(Vec<u64>, &[Symbol])]) -> Vec<u16> {
    let words = || examples.iter().flat_map(|(_, words)| words.iter().map(|word| word.index()));
    let mut counts = vec![0; words().max().map_or(0, |highest| highest + 1)];
    words().for_each(|word| counts[word] += 1);
    let mut frequent: Vec<usize> = (0..counts.len()).filter(|&word| counts[word] > 0).collect();
    frequent.sort_by_key(|&word| Reverse(counts[word]));
    let mut classes = vec![RARE; counts.len()];
    (RARE + 1..MAX_CLASSES as u16).zip(frequent).for_each(|(class, word)| classes[word] = class);
    classes
}

impl Trainer {
    /// Zero, or what makes up for the zeros.
    fn dropout(&mut self) -> f32 {
        if self.random.f32() < DROPOUT { 0.0 } else { 1.0 / (1.0 - DROPOUT) }
    }

    fn learn(&mut self, sentence: &Sentence, rate: f32) {
        let cue_weights: Vec<f32> =
            sentence.cues.iter().map(|_| CUE_WEIGHT * self.dropout()).collect();
        let mut context = [0.0; WIDTH];
        for (&cue, &weight) in sentence.cues.iter().zip(&cue_weights) {
            add_scaled(&mut context, weight, &self.vectors[cue]);
        }
        let (mut slopes, mut room) = (Vec::new(), Vec::new());
        for step in &sentence.steps {
            if let Some(word) = step.earlier {
                add_scaled(&mut context, HISTORY_WEIGHT, &self.vectors[word]);
            }
            let recent = step.recent.map(|input| (input, self.dropout()));
            let mut hidden = context;
            recent
                .iter()
                .for_each(|&(input, kept)| add_scaled(&mut hidden, kept, &self.vectors[input]));
            hidden = hidden.map(|unit| unit.max(0.0) * self.dropout());
            let slope = self.output.learn(&hidden, step.class, rate, &mut room);
            let length = slope.iter().map(|value| value * value).sum::<f32>().sqrt();
            let slope =
                slope.map(|value| value * MAX_SLOPE / length.max(MAX_SLOPE) / (1.0 - DROPOUT));
            for (input, kept) in recent {
                add_scaled(&mut self.vectors[input], -rate * kept, &slope);
            }
            slopes.push(slope);
        }

        let mut later = [0.0; WIDTH];
        for (step, slope) in sentence.steps.iter().zip(&slopes).rev() {
            add_scaled(&mut later, 1.0, slope);
            if let Some(word) = step.earlier {
                add_scaled(&mut self.vectors[word], -rate * HISTORY_WEIGHT, &later);
            }
        }
        for (&cue, weight) in sentence.cues.iter().zip(cue_weights) {
            add_scaled(&mut self.vectors[cue], -rate * weight, &later);
        }
    }
}
