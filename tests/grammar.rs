//! `semtrans grammar`

use serde_json::json;

use crate::support::{Sandbox, data, repository, semtrans};

fn example(name: &str) -> String {
    repository(&format!("examples/grammars/{name}"))
}

#[test]
fn the_tutorial_runs_as_written() {
    let sandbox = Sandbox::new();
    let grammar = std::fs::read_to_string(example("missing.irtg")).unwrap();
    sandbox.write("examples/grammars/missing.irtg", &grammar);
    sandbox
        .write("examples/grammars/missing.shrg", std::fs::read(example("missing.shrg")).unwrap());
    let page = std::fs::read_to_string(repository("docs/grammar-tutorial.md")).unwrap();
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        let Some(session) = block.strip_prefix("console\n") else {
            assert!(block.trim().split("\n\n").all(|rule| grammar.contains(rule)));
            continue;
        };
        for step in session.split("$ semtrans ").skip(1) {
            let (command, expected) = step.split_once('\n').unwrap();
            let arguments = command.split('"').enumerate().flat_map(|(at, part)| match at % 2 {
                0 => part.split_whitespace().collect(),
                _ => vec![part],
            });
            let run = sandbox.run(&arguments.collect::<Vec<_>>(), "");
            assert_eq!(run.stderr.clone() + &run.ok(), expected, "{command}");
            commands += 1;
        }
    }
    assert_eq!(commands, 9);
}

#[test]
fn each_input_gives_one_line_and_failures_name_their_line() {
    let grammar = example("missing.irtg");
    let args = ["grammar", "run", &grammar, "--input-side", "meaning", "--output-side", "en"];
    let good = "(m / miss :ARG0 (s / sailor) :ARG1 (p / parrot))";
    let input = format!("\u{feff}{good}\r\n\n(m / miss\n(x / seal)\n{good}");
    let run = semtrans(&args, &input);
    assert!(
        run.stderr.contains("input:3:10: expected") && run.stderr.contains("input:4: no parse")
    );
    assert_eq!(run.ok(), "the sailor misses the parrot\n\n\n\nthe sailor misses the parrot\n");
    assert!(semtrans(&[&args[..], &["--strict"]].concat(), &input).error().contains("2 inputs"));
}

#[test]
fn json_has_the_count_the_candidates_and_the_unknown_words() {
    let grammar = example("missing.irtg");
    let args = [
        "grammar",
        "run",
        &grammar,
        "--input-side",
        "en",
        "--output-side",
        "de",
        "--format",
        "json",
    ];
    let results =
        semtrans(&args, "the sailor misses his parrot\nthe seal misses his parrot\n").json();
    assert_eq!((&results[0]["derivations"], &results[0]["status"]), (&json!(2), &json!("full")));
    let [best] = &results[0]["candidates"].as_array().unwrap()[..] else { panic!("{results:?}") };
    assert_eq!(
        (&best["value"], &best["weight"]),
        (&json!("sein Papagei fehlt dem Seemann"), &json!(0.0875))
    );
    assert_eq!((&results[1]["derivations"], &results[1]["unknown"]), (&json!(0), &json!(["seal"])));
}

#[test]
fn a_count_keeps_every_digit() {
    let chain = format!("{}.{}", "(. :next ".repeat(40), ")".repeat(40));
    let output =
        semtrans(&["grammar", "run", &example("chain.hrg"), "--format", "json", &chain], "");
    assert!(output.ok().contains("\"derivations\":680425371729975800390,"));
}

#[test]
fn several_sides_come_on_one_line_on_alternate_lines_or_from_a_corpus() {
    let grammar = example("missing.irtg");
    let (de, en) = ("dem Seemann fehlt sein Papagei", "the sailor misses his parrot");
    let header =
        "# IRTG unannotated corpus file, v1.0\n# interpretation en: -\n# interpretation de: -";
    for input in
        [format!("{de}\t{en}\n"), format!("{de}\n{en}\n"), format!("{header}\n\n{en}\n{de}\n")]
    {
        let run = semtrans(&["grammar", "run", &grammar, "--input-side", "de,en"], input);
        assert_eq!(run.ok(), "misses_fronted(his(parrot),to_the(sailor))\n");
    }
}

#[test]
fn samples_are_the_same_at_any_thread_count_and_vary_with_the_seed() {
    let grammar = example("missing.irtg");
    let draw = |threads, seed| {
        let args = [
            "grammar",
            "run",
            &grammar,
            "--input-side",
            "en",
            "--sample",
            "9",
            "--threads",
            threads,
            "--seed",
            seed,
        ];
        semtrans(&args, "the sailor misses his parrot\n".repeat(20)).ok()
    };
    assert_eq!(draw("1", "7"), draw("4", "7"));
    assert_ne!(draw("1", "7"), draw("1", "8"));
}

#[test]
fn generate_lists_the_whole_language() {
    let run = semtrans(
        &["grammar", "generate", &example("missing.shrg"), "-k", "99", "--output-side", "2"],
        "",
    );
    assert_eq!(run.ok().matches("\t#0.125\n").count(), 8);
}

#[test]
fn mistakes_and_unknown_sides_have_their_exit_status() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.hrg", "S -> (. :a); 0\nS -> (. :b)\n");
    let message = sandbox.run(&["grammar", "check", "bad.hrg"], "").error();
    assert!(message.contains("error: bad.hrg:1:14: ") && message.contains("error: bad.hrg:2:1: "));
    sandbox.write("odd.hrg", "S -> (. :a);\nT -> (. :b);\n");
    assert!(sandbox.run(&["grammar", "check", "odd.hrg"], "").stderr.contains("odd.hrg:2:1: 'T'"));
    sandbox.run(&["grammar", "check", "odd.hrg", "--strict"], "").error();
    let run = sandbox.run(&["grammar", "run", "odd.hrg", "--input-side", "2"], "");
    assert!(run.status == 2 && run.stderr.contains("its sides are 1"), "{run:?}");
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn counting_reads_the_annotated_corpus_of_alto() {
    let [grammar, corpus] = ["cfg.irtg", "pcfg-annotated-training.txt"]
        .map(|n| data(&format!("peers/alto/examples/{n}")));
    let trained = semtrans(&["grammar", "train", &grammar, "-i", &corpus], "").ok();
    assert!(
        trained.contains("VP -> r4(V,NP) [0.5]") && trained.contains("N -> r3(N,PP) [0]"),
        "{trained}"
    );
}
