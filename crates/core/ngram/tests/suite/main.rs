mod arpa;
mod estimation;
#[cfg(feature = "kenlm")]
mod kenlm;
mod saving;
mod shards;

use semtrans_ngram::{Counts, NgramModel};

/// Sentences over `words` words, of which a few are frequent.
fn random_text(random: &mut fastrand::Rng, sentences: usize, words: usize) -> Vec<Vec<String>> {
    let mut sentence = |_| {
        let length = random.usize(0..9);
        let mut word = |_| format!("w{}", (words as f64).powf(random.f64()) as usize);
        (0..length).map(&mut word).collect()
    };
    (0..sentences).map(&mut sentence).collect()
}

fn scores(model: &NgramModel, text: &[Vec<String>]) -> Vec<f64> {
    text.iter().map(|words| model.score_sentence(words.iter().map(|w| model.word(w)))).collect()
}

fn count(order: usize, text: &[Vec<String>]) -> Counts {
    let mut counts = Counts::new(order).unwrap();
    text.iter().for_each(|sentence| counts.add(sentence).unwrap());
    counts
}

fn arpa_text(counts: Counts) -> String {
    let mut bytes = Vec::new();
    counts.estimate().unwrap().write_arpa(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
