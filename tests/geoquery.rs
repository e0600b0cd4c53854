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

const TO_CHINESE: [&str; 5] = ["translate", "--src", "en", "--tgt", "zh"];

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn funql_beats_the_baselines() {
    let sandbox = trained("standard", "funql", ["en", "zh"], &[]);
    let (english, chinese, queries) =
        ("standard/test.en", "standard/test.zh", "standard/test.funql");
    let pivot_only = [&TO_CHINESE[..], &["--pivot-only"]].concat();
    for (command, input, reference, floor) in [
        (&TO_CHINESE[..], english, chinese, 58.0),
        (&pivot_only, english, chinese, 52.0),
        (&["translate", "--src", "zh", "--tgt", "en"], chinese, english, 55.0),
        (&["generate", "--lang", "en"], queries, english, 55.0),
        (&["generate", "--lang", "zh"], queries, chinese, 56.0),
    ] {
        let score = bleu(&sandbox, command, input, reference);
        assert!(score >= floor, "{command:?}: {score}");
    }
    assert!(exact(&sandbox, "en", &lines(english)) >= 85.0);
    let segmented = exact(&sandbox, "zh", &lines(chinese));
    assert!(
        segmented >= 70.0
            && exact(&sandbox, "zh", &lines(chinese).replace(' ', "")) >= segmented - 3.0
    );
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn so_it_does_in_german() {
    let sandbox = trained("standard", "funql", ["en", "de"], &[]);
    for (source, target, floor) in [("en", "de", 39.0), ("de", "en", 60.0)] {
        let [input, reference] = [source, target].map(|code| format!("standard/test.{code}"));
        let score =
            bleu(&sandbox, &["translate", "--src", source, "--tgt", target], &input, &reference);
        assert!(score >= floor, "{source} to {target}: {score}");
    }
    assert!(exact(&sandbox, "de", &lines("standard/test.de")) >= 70.0);
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn graphs_with_variables_beat_the_paper_even_untuned() {
    for (folder, graphs) in [("standard", "prolog"), ("jones-2012", "gqn")] {
        let sandbox = trained(folder, graphs, ["en", "zh"], &["--set", "folds=0"]);
        let score =
            bleu(&sandbox, &TO_CHINESE, &format!("{folder}/test.en"), &format!("{folder}/test.zh"));
        assert!(score >= 43.0, "{graphs}: {score}");
    }
}
