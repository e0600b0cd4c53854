//! `semtrans translate`, `parse` and `generate`, with the built-in model.

use std::io::{BufRead, BufReader, Write};

use serde_json::Value;

use crate::support::{Sandbox, semtrans};

const TO_CHINESE: [&str; 5] = ["translate", "--src", "en", "--tgt", "zh"];
const RIVERS: &str = "Which rivers run through Ohio?";
const RIVERS_QUERY: &str = "answer(river(traverse_2(stateid('ohio'))))";

fn with<'a>(command: &[&'a str], more: &[&'a str]) -> Vec<&'a str> {
    [command, more].concat()
}

fn query(language: &str, sentence: &str) -> String {
    semtrans(&["parse", "--lang", language, "--to", "funql", sentence], "").ok().trim().to_owned()
}

fn english(graph: &str) -> String {
    semtrans(&["generate", "--lang", "en"], graph).ok()
}

fn results(arguments: &[&str], input: &str) -> Vec<Value> {
    semtrans(&with(arguments, &["--format", "json"]), input).json()
}

#[test]
fn a_translation_is_written_as_people_write_and_keeps_the_meaning() {
    let chinese = semtrans(&with(&TO_CHINESE, &[RIVERS]), "").ok();
    assert!(chinese.ends_with("？\n") && !chinese.contains(' '), "{chinese}");
    assert_eq!(query("zh", &chinese), RIVERS_QUERY);
    let german = semtrans(&["translate", "--src", "ZH-cn", "--tgt", "de", &chinese], "").ok();
    assert_eq!(german, "Welche Flüsse fließen durch Ohio?\n");
}

#[test]
fn a_likely_phrase_is_not_said_more_often_than_the_graph_has_it() {
    for sentence in [
        "what are the capitals of states that border missouri",
        "How many people live in the states that border Utah?",
        "Which rivers run through the states that border Iowa?",
    ] {
        for target in ["zh", "de"] {
            let text = semtrans(&["translate", "--src", "en", "--tgt", target, sentence], "").ok();
            assert_eq!(query(target, &text), query("en", sentence), "{text}");
        }
    }
}

#[test]
fn the_way_a_sentence_is_typed_changes_nothing() {
    for typed in ["which rivers run through ohio", " WHICH\u{a0}RIVERS run through Ｏｈｉｏ ？ "]
    {
        assert_eq!(query("en", typed), RIVERS_QUERY);
    }
    assert_eq!(query("zh", "哪些\u{3000}河流 流经 俄亥俄 州"), RIVERS_QUERY);
    assert_eq!(query("de", "Welche Flu\u{308}sse fließen durch Ohio"), RIVERS_QUERY);
}

#[test]
fn unknown_words_are_named_and_foreign_input_is_never_full() {
    let result = &results(&TO_CHINESE, "Which zorbish rivers run through Ohio?")[0];
    assert_eq!((&result["status"], &result["unknown"]), (&"partial".into(), &["zorbish"].into()));
    let foreign = "How are you?\nWhat is that?\nthe the the\nWhat is the capital of France?\n\
                   Tell me what you can name.\nI like pizza.\nIs it?\n???\n12345\n哪些州";
    for result in results(&TO_CHINESE, foreign) {
        assert_ne!(result["status"], "full", "{result}");
    }
    let unknown_name = &results(&["generate", "--lang", "en"], "answer(len(riverid('styx')))")[0];
    assert_eq!(unknown_name["status"], "partial");
    assert!(unknown_name["candidates"][0]["text"].as_str().unwrap().contains("Styx"));
}

#[test]
fn each_input_keeps_its_line_whatever_befalls_it() {
    let input = format!("{RIVERS}\n\nxyzzy\n{}\n{RIVERS}\n", "rivers ".repeat(300));
    let run = semtrans(&TO_CHINESE, &input);
    assert!(run.stderr.contains(":3: ") && run.stderr.contains(":4: "), "{}", run.stderr);
    assert!(run.stderr.contains("the limit is") && !run.stderr.contains(":2: "));
    assert_eq!(
        run.ok().lines().map(str::is_empty).collect::<Vec<_>>(),
        [false, true, true, true, false]
    );
    assert!(semtrans(&with(&TO_CHINESE, &["--strict"]), &input).error().contains("3 of 5"));

    let run = semtrans(
        &["generate", "--lang", "en", "--from", "funql"],
        format!("answer(river(all)))\n{RIVERS_QUERY}"),
    );
    assert!(run.stderr.contains(":1:19: "), "{}", run.stderr);
    assert_eq!(run.ok(), format!("\n{}", english(RIVERS_QUERY)));
}

#[test]
fn candidates_are_distinct_and_sorted_and_their_features_sum_to_their_scores() {
    let generate = ["generate", "--lang", "de", "--search"];
    for (arguments, input, key) in [
        (TO_CHINESE.to_vec(), "What is the largest city in Washington?", "text"),
        (with(&TO_CHINESE, &["--pivot-only"]), RIVERS, "text"),
        (vec!["parse", "--lang", "en"], "How big is New York?", "graph"),
        (with(&generate, &["lattice"]), RIVERS_QUERY, "text"),
        (with(&generate, &["cube"]), RIVERS_QUERY, "text"),
        (with(&generate, &["rerank"]), RIVERS_QUERY, "text"),
    ] {
        let result = &results(&with(&arguments, &["-k", "6"]), input)[0];
        let candidates = result["candidates"].as_array().unwrap();
        assert!((2..=6).contains(&candidates.len()), "{result}");
        assert_eq!(candidates[0][key], results(&arguments, input)[0]["candidates"][0][key]);
        for (rank, candidate) in candidates.iter().enumerate() {
            let score = candidate["score"].as_f64().unwrap();
            let sum: f64 =
                candidate["features"].as_object().unwrap().values().filter_map(Value::as_f64).sum();
            assert!((score - sum).abs() < 1e-6);
            assert!((0.0..=1.0).contains(&candidate["confidence"].as_f64().unwrap()));
            for better in &candidates[..rank] {
                assert!(
                    better[key] != candidate[key]
                        && better["score"].as_f64().unwrap() >= score - 1e-9
                );
            }
        }
    }
}

#[test]
fn pruning_leaves_no_list_short_and_a_longer_list_has_the_same_best() {
    let sentences =
        format!("{RIVERS}\nWhich states border Texas?\nHow many people live in Utah?\n");
    let graphs = format!("{RIVERS_QUERY}\nanswer(capital(loc_2(stateid('utah'))))\n");
    let tasks: [(&[&str], &str); 2] =
        [(&TO_CHINESE, &sentences), (&["generate", "--lang", "de"], &graphs)];
    for (command, input) in tasks {
        let best = results(command, input);
        for k in [2, 4, 10, 20] {
            let longer = results(&with(command, &["-k", &k.to_string()]), input);
            assert_eq!(longer.len(), input.lines().count());
            for (longer, best) in longer.iter().zip(&best) {
                assert_eq!(longer["candidates"].as_array().unwrap().len(), k, "{longer}");
                assert_eq!(longer["candidates"][0]["text"], best["candidates"][0]["text"]);
            }
        }
    }
}

#[test]
fn moses_lines_number_their_inputs_from_zero() {
    let output = semtrans(
        &with(&TO_CHINESE, &["-k", "2", "--format", "moses", RIVERS, "xyzzy", RIVERS]),
        "",
    )
    .ok();
    let lines: Vec<Vec<&str>> = output.lines().map(|line| line.split(" ||| ").collect()).collect();
    assert_eq!(lines.iter().map(|fields| fields[0]).collect::<Vec<_>>(), ["0", "0", "2", "2"]);
    assert!(lines.iter().all(|fields| fields.len() == 4 && fields[3].parse::<f64>().is_ok()));
}

#[test]
fn a_doubtful_sentence_can_be_declined() {
    let input = format!("{RIVERS}\nrivers people through largest zorb Ohio many");
    let results = results(&with(&TO_CHINESE, &["--min-confidence", "0.7"]), &input);
    assert_eq!([&results[0]["status"], &results[1]["status"]], ["full", "failed"]);
    assert!(results[1]["cause"].as_str().unwrap().contains("declined"));
}

#[test]
fn a_model_of_funql_takes_prolog_too() {
    let prolog = semtrans(&["parse", "--lang", "en", "--to", "prolog", RIVERS], "").ok();
    assert_eq!(prolog, "answer(A,(river(A),traverse(A,B),const(B,stateid(ohio))))\n");
    assert_eq!(english(&prolog), english(RIVERS_QUERY));
    assert_eq!(query("en", &english(&prolog)), RIVERS_QUERY);
}

#[test]
fn threads_change_no_byte() {
    let states = ["Texas", "Utah", "Maine", "New York", "Iowa"];
    let questions =
        states.map(|s| format!("How many people live in the capital of {s}?\nWhat borders {s}?\n"));
    let run = |threads| {
        semtrans(
            &with(&TO_CHINESE, &["--format", "json", "--threads", threads]),
            questions.concat(),
        )
        .ok()
    };
    assert_eq!(run("1"), run("4"));
}

#[test]
fn hostile_sizes_end_without_a_crash() {
    let star = format!(
        "(a / answer {})",
        (0..200).map(|n| format!(":ARG1 (s{n} / state)")).collect::<String>()
    );
    let nested = format!("answer({}all{})", "state(".repeat(100_000), ")".repeat(100_000));
    let deep = format!("answer({}state(all){})", "state(next_to_2(".repeat(150), "))".repeat(150));
    for graph in [star, nested] {
        assert_ne!(results(&["generate", "--lang", "en"], &graph)[0]["status"], "full");
    }
    assert_ne!(results(&["generate", "--lang", "en"], &deep)[0]["status"], "failed");
    assert_eq!(results(&TO_CHINESE, &"states that border ".repeat(60)).len(), 1);
}

#[test]
fn a_program_that_sends_a_line_gets_its_answer_and_may_then_leave() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(&TO_CHINESE).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    writeln!(input, "{RIVERS}").unwrap();
    let mut answer = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert!(answer.contains("俄亥俄"));
    writeln!(input, "{RIVERS}").unwrap();
    drop(input);
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty());
}

#[test]
fn mistakes_in_the_call_are_explained() {
    assert!(semtrans(&["parse", "--lang", "fr"], "").error().contains("de, en, zh"));
    assert!(
        semtrans(&["parse", "--lang", "en", "--model", "nowhere"], "").error().contains("no model")
    );
    assert!(semtrans(&["parse", "--lang", "de"], b"Fl\xfcsse\n").error().contains("--encoding"));
    assert_eq!(semtrans(&with(&TO_CHINESE, &["-k", "0"]), "").status, 2);
    assert!(semtrans(&["completions", "bash"], "").ok().contains("--pivot-only"));
}
