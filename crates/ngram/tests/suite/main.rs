mod estimation;
mod reference;
mod saving;

/// Sentences over `words` words, of which a few are frequent.
fn random_text(random: &mut fastrand::Rng, sentences: usize, words: usize) -> Vec<Vec<String>> {
    let mut sentence = |_| {
        let length = random.usize(0..9);
        let mut word = |_| format!("w{}", (words as f64).powf(random.f64()) as usize);
        (0..length).map(&mut word).collect()
    };
    (0..sentences).map(&mut sentence).collect()
}
