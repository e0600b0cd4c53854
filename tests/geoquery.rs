//! The default recipe on GeoQuery stays within 2 of its figures. `scripts/geoquery.py` reports in full.

use crate::support::{Sandbox, data};

fn lines(path: &str) -> String {
    std::fs::read_to_string(data(&format!("geoquery/{path}"))).unwrap().replace(" .\n", "\n")
}

fn trained(folder: &str, graphs: &str, languages: [&str; 2], more: &[&str]) -> Sandbox {
    let mut arguments =
        vec![format!("--graphs={}", data(&format!("geoquery/{folder}/train.{graphs}")))];
    for code in languages {
        arguments
            .push(format!("--text={code}={}", data(&format!("geoquery/{folder}/train.{code}"))));
        arguments
            .push(format!("--entities={code}={}", data(&format!("geoquery/entities/{code}.tsv"))));
    }
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let sandbox = Sandbox::new();
    sandbox.run(&[&["train", "--model", "m"], &arguments[..], more].concat(), "").ok();
    sandbox
}

fn bleu(sandbox: &Sandbox, command: &[&str], input: &str, reference: &str) -> f64 {
    let output =
        sandbox.run(&[command, &["--model", "m", "--tokenized"]].concat(), lines(input)).ok();
    sandbox.write("reference", lines(reference));
    let score = ["score", "bleu", "--ref", "reference", "--tokenize", "none", "--format", "json"];
    sandbox.run(&score, output).json()[0]["score"].as_f64().unwrap()
}

fn exact(sandbox: &Sandbox, language: &str, sentences: &str) -> f64 {
    let queries = sandbox
        .run(&["parse", "--model", "m", "--lang", language, "--to", "funql"], sentences)
        .ok();
    queries.lines().zip(lines("standard/test.funql").lines()).filter(|(a, b)| a == b).count() as f64
        / 2.8
}

fn assert_searches_agree(sandbox: &Sandbox, [one, other]: [&str; 2]) {
    for (source, target) in [(one, other), (other, one)] {
        let [input, reference] = [source, target].map(|code| format!("standard/test.{code}"));
        let [cube, lattice, rerank] = ["cube", "lattice", "rerank"].map(|search| {
            let command = ["translate", "--src", source, "--tgt", target, "--search", search];
            bleu(sandbox, &command, &input, &reference)
        });
        let agree = (lattice - cube).abs() <= 1.0 && (rerank - cube).abs() <= 2.0;
        assert!(agree, "{source} to {target}: {cube}, {lattice}, {rerank}");
    }
}

const TO_CHINESE: [&str; 5] = ["translate", "--src", "en", "--tgt", "zh"];

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn funql_keeps_its_figures() {
    let sandbox = trained("standard", "funql", ["en", "zh"], &[]);
    let (english, chinese, queries) =
        ("standard/test.en", "standard/test.zh", "standard/test.funql");
    let pivot_only = [&TO_CHINESE[..], &["--pivot-only"]].concat();
    for (command, input, reference, floor) in [
        (&TO_CHINESE[..], english, chinese, 71.0),
        (&pivot_only, english, chinese, 60.7),
        (&["translate", "--src", "zh", "--tgt", "en"], chinese, english, 66.2),
        (&["generate", "--lang", "en"], queries, english, 56.4),
        (&["generate", "--lang", "zh"], queries, chinese, 61.4),
    ] {
        let score = bleu(&sandbox, command, input, reference);
        assert!(score >= floor, "{command:?}: {score}");
    }
    assert_searches_agree(&sandbox, ["en", "zh"]);
    assert!(exact(&sandbox, "en", &lines(english)) >= 88.1);
    let segmented = exact(&sandbox, "zh", &lines(chinese));
    assert!(
        segmented >= 80.6
            && exact(&sandbox, "zh", &lines(chinese).replace(' ', "")) >= segmented - 1.0
    );
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn so_it_does_in_german() {
    let sandbox = trained("standard", "funql", ["en", "de"], &[]);
    for (source, target, floor) in [("en", "de", 41.4), ("de", "en", 59.8)] {
        let [input, reference] = [source, target].map(|code| format!("standard/test.{code}"));
        let score =
            bleu(&sandbox, &["translate", "--src", source, "--tgt", target], &input, &reference);
        assert!(score >= floor, "{source} to {target}: {score}");
    }
    assert_searches_agree(&sandbox, ["en", "de"]);
    let generate = ["generate", "--lang", "de"];
    assert!(bleu(&sandbox, &generate, "standard/test.funql", "standard/test.de") >= 38.4);
    assert!(exact(&sandbox, "de", &lines("standard/test.de")) >= 71.7);
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn and_with_graphs_that_have_variables() {
    for (folder, graphs) in [("standard", "prolog"), ("jones-2012", "gqn")] {
        let sandbox = trained(folder, graphs, ["en", "zh"], &[]);
        let score =
            bleu(&sandbox, &TO_CHINESE, &format!("{folder}/test.en"), &format!("{folder}/test.zh"));
        assert!(score >= 70.4, "{graphs}: {score}");
    }
}
