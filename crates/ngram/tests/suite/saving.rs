use semtrans_ngram::NgramModel;

use crate::{random_text, scores};

#[test]
fn a_saved_model_scores_the_same_and_a_damaged_one_does_no_harm() {
    let mut random = fastrand::Rng::with_seed(3);
    let text = random_text(&mut random, 40, 12);
    let model = NgramModel::train(4, &text[..20]).unwrap();
    let bytes = postcard::to_stdvec(&model).unwrap();
    assert_eq!(scores(&postcard::from_bytes(&bytes).unwrap(), &text), scores(&model, &text));

    let mut refused = 0;
    for _ in 0..5000 {
        let mut damaged = bytes.clone();
        damaged[random.usize(..bytes.len())] = random.u8(..);
        match postcard::from_bytes(&damaged) {
            Ok(model) => assert!(scores(&model, &text).iter().all(|score| !score.is_nan())),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 500);
}
