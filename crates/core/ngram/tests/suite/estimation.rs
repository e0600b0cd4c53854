use std::collections::BTreeSet;

use semtrans_ngram::{NgramModel, TrainError, WordId};

use crate::random_text;

#[test]
fn every_history_has_a_distribution_that_sums_to_one() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let (order, size, words) = (random.usize(1..8), random.usize(1..300), random.usize(1..200));
        let text = random_text(&mut random, size, words);
        let model = NgramModel::train(order, &text).unwrap();
        let mut vocabulary: BTreeSet<_> = text.iter().flatten().map(|w| model.word(w)).collect();
        vocabulary.extend([WordId::UNKNOWN, WordId::END]);
        for sentence in random_text(&mut random, 9, words + 9) {
            let mut state = if random.bool() { model.begin() } else { model.empty() };
            for word in sentence {
                let sum: f32 =
                    vocabulary.iter().map(|&w| 10f32.powf(model.score(state, w).0)).sum();
                assert!((sum - 1.0).abs() < 1e-4, "{sum}");
                state = model.score(state, model.word(&word)).1;
            }
        }
    }
}

#[test]
fn a_tiny_corpus_gets_the_fallback_discounts() {
    let model = NgramModel::train(2, [["a", "b"]]).unwrap();
    assert_eq!(model.fallback_orders(), [1, 2]);
    // Three words with one left context each, and `<unk>`, share what is discounted.
    let unigram: f32 = 0.5 / 3.0 + 0.5 / 4.0;
    let score = model.score(model.begin(), model.word("a")).0;
    assert!((score - (0.5 + 0.5 * unigram).log10()).abs() < 1e-6);
}

#[test]
fn characters_train_although_none_occurs_once() {
    let text = random_text(&mut fastrand::Rng::with_seed(2), 3000, 5000);
    let characters = text.iter().map(|words| words.concat().chars().map(String::from).collect());
    let model = NgramModel::train(6, characters.collect::<Vec<Vec<_>>>()).unwrap();
    assert!(model.fallback_orders().contains(&1) && !model.fallback_orders().contains(&6));
    let score = |text: [&str; 2]| model.score_sentence(text.map(|word| model.word(word)));
    assert!(score(["w", "1"]) > score(["1", "w"]) + 2.0);
}

#[test]
fn a_state_forgets_what_cannot_matter() {
    let model = NgramModel::train(3, [["a", "b", "c"], ["c", "a", "d"]]).unwrap();
    let after = |text: &str| {
        text.split(' ').fold(model.begin(), |state, word| model.score(state, model.word(word)).1)
    };
    assert_eq!(after("d b"), after("c b"));
    assert_ne!(after("a b"), after("c b"));
    assert_eq!(after("a new"), model.empty());
}

#[test]
fn markers_may_stand_only_at_the_edges() {
    let train = |text: &str| NgramModel::train(3, [text.split(' ')]);
    let bytes = |text| postcard::to_stdvec(&train(text).unwrap()).unwrap();
    assert_eq!(bytes("<s> a b </s>"), bytes("a b"));
    assert_eq!(train("a </s> b").unwrap_err(), TrainError::Marker("</s>".into()));
    assert_eq!(NgramModel::train(0, [["a"]]).unwrap_err(), TrainError::Order(0));
    assert_eq!(NgramModel::train(2, [["a"]; 0]).unwrap_err(), TrainError::NoText);
}
