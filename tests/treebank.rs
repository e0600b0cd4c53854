//! Training from profiles, generating from DMRS and scoring derivations.

#[path = "../crates/systems/pshrg/tests/suite/toy.rs"]
mod toy;

use crate::support::{Sandbox, data, repository};

const RELATIONS: &str = "item:\n i-id :integer\n i-input :string\n i-wf :integer\n\n\
    parse:\n parse-id :integer\n i-id :integer\n\n\
    result:\n parse-id :integer\n result-id :integer\n derivation :string\n mrs :string\n";

fn write_profile(sandbox: &Sandbox, folder: &str, sentences: &[toy::Sentence]) {
    let table = |name: &str, row: &dyn Fn(usize, &toy::Sentence) -> String| {
        let rows = sentences.iter().enumerate().map(|(id, sentence)| row(id, sentence) + "\n");
        sandbox.write(&format!("{folder}/{name}"), rows.collect::<String>());
    };
    sandbox.write(&format!("{folder}/relations"), RELATIONS);
    table("item", &|id, sentence| format!("{id}@{}@1", sentence.text));
    table("parse", &|id, _| format!("{id}@{id}"));
    table("result", &|id, s| format!("{id}@0@{}@{}", s.derivation.replace('\\', "\\\\"), s.mrs));
}

/// A sandbox with `model`, the profile `test` and its graphs in `test.mrs`, and the sentences.
fn trained(config: &str) -> (Sandbox, Vec<String>) {
    let (sandbox, test) = (Sandbox::new(), toy::unseen());
    write_profile(&sandbox, "train", &toy::training());
    write_profile(&sandbox, "test", &test);
    sandbox.write("test.mrs", test.iter().map(|s| s.mrs.clone() + "\n").collect::<String>());
    let train = ["train", "--model", "model", "--lang", "en", "--profiles", "train", "--config"];
    sandbox.run(&[&train[..], &[&repository(config)]].concat(), "").ok();
    (sandbox, test.into_iter().map(|sentence| sentence.text).collect())
}

fn generate(sandbox: &Sandbox, more: &[&str]) -> String {
    sandbox.run(&[&["generate", "--model", "model", "--lang", "en"], more].concat(), "").ok()
}

const PARSEVAL: [&str; 6] = ["score", "parseval", "--ref", "test", "--format", "json"];

#[test]
fn both_recipes_recover_sentences_and_derivations_with_unseen_words() {
    for config in ["configs/dmrs.toml", "configs/pshrg.toml"] {
        let (sandbox, sentences) = trained(config);
        let said = generate(&sandbox, &["--strict", "-i", "test.mrs"]);
        assert_eq!(said.lines().collect::<Vec<_>>(), sentences, "{config}");
        let trees = generate(&sandbox, &["--format", "tree", "-i", "test.mrs"]);
        let score = &sandbox.run(&PARSEVAL, trees).json()[0];
        assert_eq!((&score["f1"], &score["coverage"]), (&1.0.into(), &1.0.into()), "{config}");
    }
}

#[test]
fn parseval_counts_wrong_labels_and_leaves_out_partial_trees() {
    let (sandbox, sentences) = trained("configs/pshrg.toml");
    let trees = generate(&sandbox, &["--format", "tree", "-i", "test.mrs"]);
    let binary = ["(sb-hd_", "(hd-cmp_", "(sp-hd_", "(aj-hdn_", "(n-hdn_"];
    let count: usize = binary.iter().map(|label| trees.matches(label).count()).sum();
    let wrong = &sandbox.run(&PARSEVAL, trees.replace("sb-hd_mc_c", "other")).json()[0];
    let expected = (count - sentences.len()) as f64 / count as f64;
    assert!((wrong["f1"].as_f64().unwrap() - expected).abs() < 1e-9, "{wrong}");

    let (_, rest) = trees.split_once('\n').unwrap();
    let gappy = format!("\n{}", rest.replacen("(root", "(partial", 1));
    let full = &sandbox.run(&PARSEVAL, &gappy).json()[0];
    assert_eq!((&full["f1"], &full["scored"]), (&1.0.into(), &(sentences.len() - 2).into()));
    let all = &sandbox.run(&[&PARSEVAL[..], &["--all"]].concat(), &gappy).json()[0];
    assert!(all["precision"] == 1.0 && all["recall"].as_f64().unwrap() < 1.0, "{all}");
}

#[test]
fn parseval_refuses_trees_that_do_not_belong_to_the_profile() {
    let (sandbox, sentences) = trained("configs/pshrg.toml");
    let trees = generate(&sandbox, &["--format", "tree", "-i", "test.mrs"]);
    let error = |trees: String| sandbox.run(&PARSEVAL, trees).error();
    let lines: Vec<_> = trees.lines().map(|line| format!("{line}\n")).collect();
    assert!(error(lines[..2].concat()).contains("has 2 trees"));
    assert!(error(trees.clone() + &lines[0]).contains(&format!("{} items", sentences.len())));
    assert!(error(lines.iter().rev().cloned().collect()).contains("not over the nodes of item"));
    assert!(error(format!("{}(root (", lines[0])).contains(":2"));

    let results: Vec<_> =
        sandbox.read("test/result").lines().rev().map(|row| format!("{row}\n")).collect();
    sandbox.write("test/result", results.concat());
    assert!(error(trees.clone()).contains("--by-id"));
    assert_eq!(sandbox.run(&[&PARSEVAL[..], &["--by-id"]].concat(), trees).json()[0]["f1"], 1.0);
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn a_fifteenth_of_redwoods_already_says_every_graph_of_the_development_set() {
    let sandbox = Sandbox::new();
    let profiles = ["ecos", "ws201"].map(|name| data(&format!("redwoods/profiles/train/{name}")));
    for (system, floor) in [("pshrg", 61.0), ("hssr", 59.3)] {
        let train = ["train", "--model", "model", "--lang", "en", "--system", system, "--profiles"];
        sandbox.run(&[&train[..], &[&profiles[0], &profiles[1]]].concat(), "").ok();
        let said = generate(&sandbox, &["-i", &data("redwoods/blind/dev.dmrs.jsonl.gz")]);
        assert_eq!(said.lines().filter(|line| !line.is_empty()).count(), 2062);
        let reference = data("redwoods/blind/dev.ref");
        let bleu =
            sandbox.run(&["score", "bleu", "--ref", &reference, "--format", "json"], said).json();
        assert!(bleu[0]["score"].as_f64().unwrap() > floor, "{system}: {}", bleu[0]);
    }
}
