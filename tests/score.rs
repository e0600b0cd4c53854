//! `semtrans score bleu`, `chrf` and `smatch`

use serde_json::Value;

use crate::support::{Run, Sandbox, data};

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
fn blank_lines_after_the_end_of_the_other_file_are_dropped() {
    let padded = |text: &str| format!("{text}\n \n");
    for (metric, output, reference, key) in [
        ("bleu", OUTPUT, REFERENCE, "score"),
        ("smatch", "answer(a(all))\n", "answer(b(all))\n", "f1"),
    ] {
        let plain = &json(metric, output, reference)[key];
        assert_eq!(&json(metric, &padded(output), reference)[key], plain);
        assert_eq!(&json(metric, output, &padded(reference))[key], plain);
    }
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

const OTTER: &str = "(s / swim-01 :ARG0 (o / otter :mod (y / young)) :polarity -)";

/// The triples that match, those of the test graphs, and those of the gold graphs.
fn triples(result: &Value) -> [u64; 3] {
    ["matched", "test_triples", "gold_triples"].map(|key| result[key].as_u64().unwrap())
}

#[test]
fn smatch_counts_every_triple_once_and_knows_which_roles_are_inverses() {
    for (test, gold, expected) in [
        (
            "(a / Swim-01 :polarity \"-\" :arg0 (b / otter :domain-of (c / young)))",
            OTTER,
            [7, 7, 7],
        ),
        ("(y / young :mod-of (o / otter :ARG0-of (s / swim-01 :polarity -)))", OTTER, [6, 7, 7]),
        ("(a / a :op (b / b) :op b)", "(a / a :op (b / b))", [4, 5, 4]),
        ("(a / a :consist-of (b / b))", "(b / b :consist (a / a))", [2, 4, 4]),
        ("(c / chapter :mod 1)", "(c / chapter :mod 2)", [2, 3, 3]),
        ("(c / lake :quant-of 1)", "(c / lake)", [2, 3, 2]),
    ] {
        assert_eq!(triples(&json("smatch", test, gold)), expected, "{test}");
    }
}

#[test]
fn an_empty_or_broken_graph_scores_nothing_and_keeps_the_pairing() {
    let gold =
        format!("# ::id 1\n{OTTER}\n\n(h / heron)\n\n(e / eel\n  :quant 2)\n\n(f / ferry)\n");
    for missing in ["", "(h / heron :quant)"] {
        let test = format!("{OTTER}\n{missing}\n(e / eel :quant 2)\n(f / ferry)\n");
        let result = json("smatch", &test, &gold);
        assert_eq!((triples(&result), &result["exact"]), ([12, 12, 14], &0.75.into()));
        assert!((result["f1"].as_f64().unwrap() - 24.0 / 26.0).abs() < 1e-12);
        assert_eq!(run("smatch --strict", &test, &gold).status, i32::from(!missing.is_empty()));
    }
    assert!(run("smatch", OTTER, "(h / heron :quant)").error().contains("ref:1:"));
    assert!(run("smatch", OTTER, &gold).error().contains("has 1 graph, ref has 4 graphs"));
}

#[test]
fn smatch_reads_other_formats_and_compares_queries_across_notations() {
    let funql = "answer(river(traverse_2(stateid('ohio'))))\nanswer(state(all))\n";
    let prolog = Sandbox::new().run(&["convert", "--from", "funql", "--to", "prolog"], funql).ok();
    assert_eq!(json("smatch", &prolog, funql)["exact"], 1.0);
    assert_eq!(json("smatch", funql, &prolog)["f1"], 1.0);
    assert_eq!(json("smatch", &funql.replace("ohio", "iowa"), funql)["exact"], 0.5);
    assert_eq!(json("smatch", "\n\n", funql)["f1"], 0.0);
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn smatch_reaches_the_optimum_of_each_reference_pair() {
    // Triples beyond the `smatch` package's, which drops `:mod` with a constant and does not read
    // `:mod-of` as the inverse of `:mod`.
    let beyond = |id: &Value| match id.as_u64().unwrap() {
        88 | 90 => [1, 0, 0],
        124 => [1, 1, 2],
        125 => [1, 1, 1],
        128 => [3, 3, 3],
        130 => [4, 4, 4],
        _ => [0, 0, 0],
    };
    for line in std::fs::read_to_string(data("amr/smatch/pairs.jsonl")).unwrap().lines() {
        let mut pair: Value = serde_json::from_str(line).unwrap();
        pair["matched"] = pair["optimum"].clone();
        let expected = [0, 1, 2].map(|at| triples(&pair)[at] + beyond(&pair["id"])[at]);
        let result = json("smatch", pair["test"].as_str().unwrap(), pair["gold"].as_str().unwrap());
        assert_eq!((triples(&result), &result["unproven_pairs"]), (expected, &0.into()), "{line}");
    }
}
