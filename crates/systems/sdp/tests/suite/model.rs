use semtrans_formats::bank::sdp::Sentence;
use semtrans_sdp::{Example, Model, Settings, TopsFrom};
use semtrans_sections::Sections;

use crate::{examples, train};

#[test]
fn a_saved_model_parses_alike_and_a_damaged_one_never_panics() {
    let load = |bytes: Vec<u8>| Model::load(&Sections::new(bytes)?);
    let (example, mut random) = (&examples()[0], fastrand::Rng::with_seed(1));
    for tops in [TopsFrom::Tree, TopsFrom::Crf] {
        let model = train(Settings { tops, ..Settings::default() });
        let whole = model.save();
        let loaded = load(whole.clone()).unwrap();
        assert!(loaded.save() == whole);
        assert_eq!(loaded.parse(example).graph, model.parse(example).graph);
        let mut refused = 0;
        for _ in 0..500 {
            let mut damaged = whole.clone();
            damaged[random.usize(..whole.len())] = random.u8(..);
            match load(damaged) {
                Ok(model) => assert!((0.0..=1.0).contains(&model.parse_with_confidence(example).1)),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 0);
    }
}

#[test]
fn confidence_leaves_the_graph_alone_and_falls_when_the_words_are_reversed() {
    let model = train(Settings::default());
    for example in examples() {
        let (analysis, confidence) = model.parse_with_confidence(&example);
        assert_eq!(analysis.graph, model.parse(&example).graph);
        let tokens = example.sentence().tokens.iter().rev().cloned().collect();
        let reversed = Example::new(Sentence { tokens, ..Sentence::default() }, None).unwrap();
        assert!(model.parse_with_confidence(&reversed).1 < confidence);
    }
}
