//! Agreement with KenLM's scores.

use semtrans_ngram::NgramModel;
use semtrans_text::Lines;

fn lines(name: &str) -> Lines {
    let folder = std::env::var("SEMTRANS_DATA").expect("SEMTRANS_DATA names the data folder");
    Lines::open(&std::path::Path::new(&folder).join(name), "utf-8".parse().unwrap()).unwrap()
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn training_agrees_with_kenlm() {
    for (order, train, test, scores) in [
        (3, "lm/ewt.train.txt", "lm/ewt.test.txt", "lm/ewt.3.scores.tsv"),
        (5, "geoquery/standard/train.zh", "geoquery/standard/test.zh", "lm/geo-zh.5.scores.tsv"),
    ] {
        let [train, test, scores] = [train, test, scores].map(|n| lines(n).into_texts().unwrap());
        let model = NgramModel::train(order, train.iter().map(|s| s.split_whitespace())).unwrap();
        for (sentence, expected) in test.iter().zip(scores) {
            let expected: f64 = expected.split('\t').next().unwrap().parse().unwrap();
            let score = model.score_sentence(sentence.split_whitespace().map(|w| model.word(w)));
            assert!((score - expected).abs() < 1e-4, "{sentence}: {score}, not {expected}");
        }
    }
}
