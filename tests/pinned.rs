//! Files that a release saved give that release's results.

use crate::support::{Run, Sandbox, repository, semtrans};

/// Runs a command whose paths start at the root of the repository.
fn run(command: &str) -> Run {
    let place = |word: &str| {
        let (code, path) = word.split_at(word.find('=').map_or(0, |at| at + 1));
        if path.contains('/') { format!("{code}{}", repository(path)) } else { word.to_owned() }
    };
    let words: Vec<String> = command.split(' ').map(place).collect();
    semtrans(&Vec::from_iter(words.iter().map(String::as_str)), "")
}

/// The scores show a change in a feature or its hash, which the sentences may survive.
#[test]
fn models_of_format_1_give_their_pinned_results() {
    for block in include_str!("fixtures/pinned-1.tsv").split("$ ").skip(1) {
        let (command, rows) = block.split_once('\n').unwrap();
        let results = run(&format!("{command} --format json")).json();
        assert_eq!(results.len(), rows.lines().count(), "{command}");
        for (result, row) in results.iter().zip(rows.lines()) {
            let [status, score, confidence, output] = row.split('\t').collect::<Vec<_>>()[..]
            else {
                panic!("{row}");
            };
            let best = &result["candidates"][0];
            assert_eq!(result["status"], status, "{command}: {row}");
            assert_eq!(best.get("text").unwrap_or(&best["graph"]), output, "{command}");
            // Such a score sums over the derivations that pruning leaves, which a search may change.
            let is_summed = command.starts_with("generate --model tests/fixtures/model-1");
            let allowed = if is_summed { 0.11 } else { 1e-3 };
            for (key, pinned, allowed) in
                [("score", score, allowed), ("confidence", confidence, 1e-3)]
            {
                let change = best[key].as_f64().unwrap() - pinned.parse::<f64>().unwrap();
                assert!(change.abs() < allowed, "{command}: {row}: {key} moved by {change}");
            }
        }
    }
}

#[test]
fn a_parser_of_format_1_gives_its_pinned_graphs() {
    let parsed = run("sdp parse --model tests/fixtures/sdp/model -i tests/fixtures/sdp/unseen.txt");
    assert_eq!(parsed.ok(), include_str!("fixtures/sdp/unseen.pinned.sdp"));
}

#[test]
fn counts_of_format_1_train_the_model_that_their_treebank_does() {
    let treebank = |name: &str| repository(&format!("tests/fixtures/treebank/{name}"));
    let generated = |model: &str, language: &str, sandbox: &Sandbox| {
        let input = treebank("unseen.mrs");
        let arguments = ["generate", "--model", model, "--lang", language, "-i", &input];
        sandbox.run(&[&arguments[..], &["--format", "moses"]].concat(), "").ok()
    };
    let (sandbox, counts) = (Sandbox::new(), treebank("profile-1.counts"));
    sandbox.run(&["train", "--model", "m", "--lang", "en", "--shards", &counts], "").ok();
    assert_eq!(
        generated("m", "en", &sandbox),
        generated(&treebank("model-1"), "en-hssr", &sandbox)
    );
}

#[test]
fn recipes_of_format_1_still_train() {
    let pairs = "--graphs examples/kitchen/train.funql --text en=examples/kitchen/train.en";
    let profile = "--lang en --profiles tests/fixtures/treebank/profile";
    let recipes = ["default", "cansem", "dmrs", "pshrg", "hssr"];
    for (recipe, data) in recipes.into_iter().zip([pairs, pairs, profile, profile, profile]) {
        let config = format!("tests/fixtures/recipes-1/{recipe}.toml");
        let trained = run(&format!("train --model m --config {config} {data}"));
        assert!(trained.status == 0 && trained.stderr.contains("saved en"), "{trained:?}");
    }
}
