//! `semtrans score bleu`, `chrf` and `smatch`

use serde_json::Value;

use crate::support::{Run, Sandbox};

const OUTPUT: &str = "The river is 1,200.5 km long, isn't it?\n\nthe the the the lake\n\
    Ferries (3-4 a day) cross &quot;Otter Sound&quot;.\n哪些河流经过“水獭镇”?\nok\n";
const REFERENCE: &str = "The river is 1,200.5 km long.\nNobody knows.\nThe lake feeds the river\n\
    Ferries cross \"Otter Sound\" 3-4 times a day.\n有哪些河流流经水獭镇?\n\n";
const OTHER_REFERENCE: &str = "Isn't the river 1,200.5 km long?\nNo idea.\nthe the lake\n\
    3-4 ferries a day cross Otter Sound.\n哪些河经过水獭镇?\nOK\n";

fn run(options: &str, output: &str, reference: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("ref", reference);
    sandbox.write("other", OTHER_REFERENCE);
    let (metric, options) = options.split_once(' ').unwrap_or((options, ""));
    let args = format!("score {metric} --ref ref {options}");
    sandbox.run(&args.split_whitespace().collect::<Vec<_>>(), output)
}

fn json(options: &str, output: &str, reference: &str) -> Value {
    run(&format!("{options} --format json"), output, reference).json().remove(0)
}

fn score(options: &str, output: &str, reference: &str) -> f64 {
    json(options, output, reference)["score"].as_f64().unwrap()
}

#[test]
fn bleu_and_chrf_equal_those_of_sacrebleu_2_6() {
    let metrics = ["bleu --tokenize none", "bleu", "bleu --tokenize zh", "chrf"];
    for (options, expected) in [
        ("", [25.407079, 39.906831, 27.389677, 48.827322]),
        ("--lowercase", [27.512522, 41.189698, 28.089413, 49.923118]),
        ("--ref other", [30.942856, 43.696757, 30.31166, 59.333636]),
    ] {
        for (metric, expected) in metrics.iter().zip(expected) {
            let found = score(&format!("{metric} {options}"), OUTPUT, REFERENCE);
            assert!((found - expected).abs() < 1e-6, "{metric} {options}: {found}");
        }
    }
    assert!((score("bleu", "a b x c d", "a b y c d") - 30.213754).abs() < 1e-6);
}

#[test]
fn a_total_miss_scores_zero_and_a_copy_scores_a_hundred() {
    for metric in ["bleu", "chrf"] {
        assert_eq!(score(metric, "a b c d", "w x y z"), 0.0);
        assert_eq!(score(metric, "\n", "w x y z"), 0.0);
        assert_eq!(score(metric, REFERENCE, REFERENCE), 100.0);
    }
}

#[test]
fn misleading_scores_come_with_a_warning_and_all_with_their_settings() {
    let short = run("bleu", "the otter swims", "the otter swims");
    assert!(short.stdout.starts_with("BLEU 0.00") && short.stderr.contains("four tokens"));
    let (chinese, words) = ("水獭住在哪条河里", "水獭 住 在 哪条 河 里");
    assert!(run("bleu", chinese, chinese).stderr.contains("--tokenize zh"));
    assert!(run("bleu", words, chinese).stderr.contains("--tokenize zh"));
    assert_eq!(run("bleu --tokenize none", words, words).stderr, "");
    let split = run("bleu --tokenize zh", words, chinese);
    assert!(split.stderr.is_empty() && split.stdout.contains("tok:zh"), "{split:?}");
}

#[test]
fn unequal_lengths_are_refused_with_both_counts() {
    let error = run("chrf", "a\nb\n\nd\n", "a\n").error();
    assert!(error.contains("standard input has 4 lines, ref has 1 line"), "{error}");
    assert!(run("bleu", "", "").error().contains("no lines"));
    assert_eq!(run("bleu --ref -", "a", "a").status, 2);
}

#[test]
fn the_interval_holds_the_score_narrows_with_more_items_and_follows_the_seed() {
    let interval = |options: &str, copies| {
        let options = format!("bleu --bootstrap 400 {options}");
        let result = json(&options, &OUTPUT.repeat(copies), &REFERENCE.repeat(copies));
        let [low, high] = [0, 1].map(|end| result["interval"][end].as_f64().unwrap());
        assert!((low..high).contains(&result["score"].as_f64().unwrap()), "{result}");
        high - low
    };
    assert_eq!(interval("--threads 1", 4), interval("--threads 3", 4));
    assert_ne!(interval("", 4), interval("--seed 2", 4));
    assert!(interval("", 400) < interval("", 4) / 5.0);
}
