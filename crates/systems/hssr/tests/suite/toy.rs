//! A treebank of a small language, in which adjectives follow their noun and the verb comes last.

use std::sync::LazyLock;

use fastrand::Rng;
use semtrans_formats::bank::conllu::{self, Sentence};
use semtrans_hssr::{Example, Generator, Recipe};

pub const NOUNS: [&str; 6] = ["baru", "kelo", "mita", "sovi", "tanu", "wele"];
const ADJECTIVES: [&str; 3] = ["dor", "fin", "gal"];
const VERBS: [&str; 3] = ["plan", "rem", "zul"];

pub static GENERATOR: LazyLock<Generator> =
    LazyLock::new(|| Generator::train(examples(600), &Recipe::default()).unwrap());

pub fn examples(count: usize) -> Vec<Example> {
    let random = &mut Rng::with_seed(1);
    (0..count).map(|_| Example::from_conllu(&sentence(random, &NOUNS))).collect()
}

pub fn sentence(random: &mut Rng, nouns: &[&str]) -> Sentence {
    const VERB: usize = 0;
    let mut words = Vec::new();
    for relation in &["nsubj", "obj", "obl"][..random.usize(1..=3)] {
        let (noun, head) = (nouns[random.usize(..nouns.len())], words.len() + 1);
        let (ending, tag) = if random.bool() { ("ki", "NNS") } else { ("", "NN") };
        words.push((noun, ending, tag, VERB, *relation));
        if random.bool() {
            words.push((ADJECTIVES[random.usize(..3)], "", "JJ", head, "amod"));
        }
    }
    let (ending, tag) = if random.bool() { ("et", "VBD") } else { ("", "VBP") };
    let verb = words.len() + 1;
    words.extend([
        (VERBS[random.usize(..3)], ending, tag, VERB, "root"),
        (".", "", ".", VERB, "punct"),
    ]);
    let rows = (1..).zip(words).map(|(id, (lemma, ending, tag, head, relation))| {
        let head = if head == VERB && id != verb { verb } else { head };
        let misc = if id == verb { "SpaceAfter=No" } else { "_" };
        format!("{id}\t{lemma}{ending}\t{lemma}\t_\t{tag}\t_\t{head}\t{relation}\t_\t{misc}\n")
    });
    conllu::parse(&rows.collect::<String>()).unwrap()
}
