//! The three searches, `-k`, `--width` and `--lattice`.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::Value;

use crate::support::{Sandbox, repository, semtrans};

const SEARCHES: [&str; 3] = ["cube", "lattice", "rerank"];
const QUESTIONS: &str = "Which rivers run through Ohio?
how long is the longest river in the usa
How many people live in the capital of New York?
What is the largest city in Washington?
";

fn run(command: &str, input: &str) -> String {
    semtrans(&Vec::from_iter(command.split(' ')), input).ok()
}

fn results(command: &str, input: &str) -> Vec<Value> {
    let lines = run(&format!("{command} --format json"), input);
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_search_keeps_the_meaning() {
    let meanings = run("parse --lang en --to funql", QUESTIONS);
    for (search, target) in SEARCHES.iter().flat_map(|search| [(search, "de"), (search, "zh")]) {
        let texts = run(&format!("translate --src en --tgt {target} --search {search}"), QUESTIONS);
        let again = run(&format!("parse --lang {target} --to funql"), &texts);
        assert_eq!(again, meanings, "{search}: {texts}");
    }
}

/// The rules that say the words of other edges too must not make all else seem hopeless.
#[test]
fn no_search_is_misled_by_words_that_would_be_rewarded_twice() {
    for (target, sentence, expected) in [
        ("de", "Which rivers run through Ohio?", "Welche Flüsse fließen durch Ohio?\n"),
        (
            "zh",
            "Which states border the state with the most rivers?",
            "哪些州与河流最多的州接壤？\n",
        ),
    ] {
        for search in SEARCHES {
            let command = format!("translate --src en --tgt {target} --search {search}");
            assert_eq!(run(&command, sentence), expected, "{search}");
        }
    }
}

#[test]
fn the_best_candidate_depends_neither_on_k_nor_on_what_is_shown() {
    let graphs = run("parse --lang en --to funql", QUESTIONS);
    let treebank = |name| repository(&format!("tests/fixtures/treebank/{name}"));
    let mrs = std::fs::read_to_string(treebank("unseen.mrs")).unwrap();
    let mut tasks = vec![("parse --lang en".to_owned(), QUESTIONS)];
    for search in SEARCHES {
        tasks.push((format!("translate --src en --tgt zh --search {search}"), QUESTIONS));
        tasks.push((format!("generate --lang de --search {search}"), &graphs));
        for language in ["en-dmrs", "en-pshrg", "en-hssr"] {
            let model = treebank("model-1");
            tasks.push((
                format!("generate --model {model} --lang {language} --search {search}"),
                &mrs,
            ));
        }
    }
    for (command, input) in tasks {
        let best = |more: &str| {
            let results = results(&format!("{command} {more}"), input);
            Vec::from_iter(results.iter().map(|result| result["candidates"][0].clone()))
        };
        let alone = best("-k 1");
        for more in ["-k 13 --explain", "-k 60"] {
            assert_eq!(best(more), alone, "{command} {more}");
        }
    }
}

#[test]
fn a_wider_search_finds_more() {
    let count = |width: usize| {
        let found = results(&format!("parse --lang en -k 100 --width {width}"), QUESTIONS);
        found.iter().map(|result| result["candidates"].as_array().unwrap().len()).sum::<usize>()
    };
    assert!(count(10) > 2 * count(1));
    assert_eq!(semtrans(&["parse", "--lang", "en", "--width", "0"], "").status, 2);
}

#[test]
fn a_sentence_that_repeats_itself_is_translated_by_every_search() {
    for repeats in [6, 60] {
        let sentence = format!("what states border {}texas", "states that border ".repeat(repeats));
        for search in SEARCHES {
            let text = run(&format!("translate --src en --tgt de --search {search}"), &sentence);
            assert!(text.contains("Texas"), "{search}: {text}");
        }
    }
}

/// The arcs that leave each state, and the final states.
struct Acceptor(BTreeMap<String, Vec<(String, String)>>, Vec<String>);

impl Acceptor {
    fn read(text: &str) -> Self {
        let mut acceptor = Self(BTreeMap::new(), Vec::new());
        for line in text.lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                [from, to, word, _, _] => {
                    acceptor.0.entry(from.into()).or_default().push((word.into(), to.into()))
                }
                [state, _] => acceptor.1.push(state.into()),
                _ => panic!("{line}"),
            }
        }
        acceptor
    }

    fn accepts(&self, state: &str, words: &[&str]) -> bool {
        let Some((word, rest)) = words.split_first() else {
            return self.1.iter().any(|s| s == state);
        };
        let mut arcs = self.0.get(state).into_iter().flatten();
        arcs.any(|(label, to)| label == word && self.accepts(to, rest))
    }
}

fn with_lattices(search: &str) -> (Sandbox, Vec<Value>) {
    let command = format!("translate --src en --tgt zh --search {search} --tokenized -k 3");
    let arguments = format!("{command} --format json --lattice l");
    let (sandbox, input) = (Sandbox::new(), format!("{QUESTIONS}\n"));
    let written = sandbox.run(&Vec::from_iter(arguments.split(' ')), &input).json();
    assert_eq!(written, results(&command, &input));
    (sandbox, written)
}

#[test]
fn a_lattice_holds_the_ranked_candidates_and_the_ranking_stands_beside_it() {
    for search in SEARCHES {
        let (sandbox, results) = with_lattices(search);
        for (at, result) in results.iter().enumerate() {
            let lattice = Acceptor::read(&sandbox.read(&format!("l/{at}.fst.txt")));
            let ranking = sandbox.read(&format!("l/{at}.nbest"));
            let candidates = result["candidates"].as_array().unwrap();
            assert_eq!(ranking.lines().count(), candidates.len());
            assert_eq!(lattice.1.is_empty(), candidates.is_empty());
            for (line, candidate) in ranking.lines().zip(candidates) {
                let text = candidate["text"].as_str().unwrap();
                assert!(line.starts_with(&format!("{at} ||| {text} ||| ")), "{line}");
                let is_ranked = candidate["features"].get("not_ranked").is_none();
                assert!(
                    !is_ranked || lattice.accepts("0", &Vec::from_iter(text.split(' '))),
                    "{text}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs fstcompile, from libfst-tools"]
fn openfst_finds_a_good_translation_in_a_lattice() {
    let meanings = run("parse --lang en --to funql", QUESTIONS);
    for search in SEARCHES {
        let (sandbox, _) = with_lattices(search);
        for (at, meaning) in meanings.lines().enumerate() {
            let pipeline = format!(
                "fstcompile --arc_type=log --isymbols={at}.syms --osymbols={at}.syms {at}.fst.txt \
                 | fstdeterminize | fstmap --map_type=to_std | fstshortestpath \
                 | fsttopsort | fstprint --isymbols={at}.syms"
            );
            let mut shell = Command::new("bash");
            let shell = shell.args(["-o", "pipefail", "-c", &pipeline]);
            let path = shell.current_dir(sandbox.path("l")).output().unwrap();
            assert!(path.status.success(), "{path:?}");
            let path = String::from_utf8(path.stdout).unwrap();
            let words: String = path.lines().filter_map(|arc| arc.split('\t').nth(2)).collect();
            assert_eq!(run("parse --lang zh --to funql", &words).trim(), meaning, "{search}");
        }
    }
}
