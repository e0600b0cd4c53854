//! `semtrans lm`

use crate::support::{Sandbox, data};

const TEXT: &str =
    "the otter swims\nthe heron waits\n\nan otter waits by the river\n水獭 在 河 里\n";

fn scores(text: &str) -> Vec<(f64, usize)> {
    let pairs = text.lines().map(|line| line.split_once('\t').unwrap());
    pairs.map(|(score, unknown)| (score.parse().unwrap(), unknown.parse().unwrap())).collect()
}

#[test]
fn a_small_text_trains_with_a_warning_and_scores_line_by_line() {
    let sandbox = Sandbox::new();
    for order in ["1", "3", "9"] {
        let run = sandbox.run(&["lm", "train", "--order", order, "-o", "m.arpa.gz"], TEXT);
        assert_eq!(run.stderr.contains("fallback discounts"), order != "1", "{run:?}");
        let input = "the otter waits\n\nthe lynx waits\n<s> the\u{a0}otter  waits </s>\n";
        let found = scores(&sandbox.run(&["lm", "score", "--lm", "m.arpa.gz"], input).ok());
        assert_eq!(found.iter().map(|score| score.1).collect::<Vec<_>>(), [0, 0, 1, 0]);
        assert!(found[0].0 > found[2].0 && found[0] == found[3]);
    }
}

#[test]
fn the_way_that_text_is_saved_does_not_change_the_model() {
    let train = |text: &str| Sandbox::new().run(&["lm", "train"], text).ok();
    let messy = TEXT.replace(' ', "\u{3000}\t\u{a0}").replace('\n', " \r\n");
    assert_eq!(train(&format!("\u{feff}{messy}")), train(TEXT));
}

#[test]
fn counting_in_shards_gives_the_same_file() {
    let sandbox = Sandbox::new();
    let (first, second) = TEXT.split_at(TEXT.find("an otter").unwrap());
    sandbox.run(&["lm", "count", "--order", "4", "-o", "a"], first).ok();
    sandbox.run(&["lm", "count", "--order", "4", "-o", "b.gz"], second).ok();
    assert_eq!(
        sandbox.run(&["lm", "train", "--counts", "a", "b.gz"], "").ok(),
        sandbox.run(&["lm", "train", "--order", "4", "--threads", "1"], TEXT).ok()
    );
    let error = sandbox.run(&["lm", "train", "--order", "2", "--counts", "a"], "").error();
    assert!(error.contains("a:1: the counts are of order 4, not 2"), "{error}");
}

#[test]
fn faults_are_explained_and_leave_the_old_model() {
    let sandbox = Sandbox::new();
    sandbox.run(&["lm", "train", "-o", "m"], TEXT).ok();
    let model = sandbox.read("m");
    assert!(sandbox.run(&["lm", "train", "-o", "m"], "").error().contains("no text"));
    assert!(sandbox.run(&["lm", "train", "-o", "m"], "a\na <s> b").error().contains(":2: '<s>'"));
    assert_eq!(sandbox.run(&["lm", "train", "--order", "0"], TEXT).status, 2);
    assert_eq!(sandbox.read("m"), model);

    let run = sandbox.run(&["lm", "score", "--lm", "m"], b"otter\ncaf\xe9\notter\n");
    assert!(run.stderr.contains(":2:") && run.stderr.contains("--encoding"), "{run:?}");
    assert_eq!(run.ok().lines().map(str::is_empty).collect::<Vec<_>>(), [false, true, false]);

    sandbox.write("binary", b"mmap lm \0\xff");
    assert!(sandbox.run(&["lm", "score", "--lm", "binary"], "").error().contains("KenLM"));
}

#[test]
fn a_model_cut_down_to_a_lower_order_loads_with_an_explanation() {
    let sandbox = Sandbox::new();
    let model = sandbox.run(&["lm", "train", "--order", "2"], TEXT).ok();
    let kept = model[..model.find("\\2-grams").unwrap()].lines();
    let kept: Vec<_> = kept.filter(|line| !line.starts_with("ngram 2")).collect();
    sandbox.write("m", kept.join("\n") + "\\end\\\n");
    let run = sandbox.run(&["lm", "score", "--lm", "m", "the otter"], "");
    assert!(run.stderr.contains("cut down from a model of higher order"), "{run:?}");
    assert_eq!(scores(&run.ok()).len(), 1);
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn loading_and_training_agree_with_kenlm() {
    let sandbox = Sandbox::new();
    for (order, arpa, train, test) in [
        ("3", "ewt.3.arpa.gz", "lm/ewt.train.txt", "lm/ewt.test.txt"),
        ("5", "geo-zh.5.arpa", "geoquery/standard/train.zh", "geoquery/standard/test.zh"),
    ] {
        let name = arpa.split(".arpa").next().unwrap();
        let expected = std::fs::read_to_string(data(&format!("lm/{name}.scores.tsv"))).unwrap();
        let expected = scores(&expected);
        sandbox.run(&["lm", "train", "--order", order, "-i", &data(train), "-o", "own"], "").ok();
        for model in [&data(&format!("lm/{arpa}")), "own"] {
            let run = sandbox.run(&["lm", "score", "--lm", model, "-i", &data(test)], "");
            let found = scores(&run.ok());
            assert_eq!(found.len(), expected.len());
            for (found, expected) in found.iter().zip(&expected) {
                assert!(
                    (found.0 - expected.0).abs() < 1e-4,
                    "{model}: {found:?}, not {expected:?}"
                );
                assert_eq!(found.1, expected.1);
            }
        }
    }
}
