//! `semtrans sdp` and `semtrans score sdp`

use crate::support::{Run, Sandbox, data, repository, semtrans};

const BANK: &str = include_str!("fixtures/sdp/bank.sdp");
const MODEL: &[u8] = include_bytes!("fixtures/sdp/model/sdp.model");

/// Holds the fixtures as `bank.sdp` and `saved`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("bank.sdp", BANK);
    sandbox.write("saved/sdp.model", MODEL);
    sandbox
}

fn run(sandbox: &Sandbox, command: &str, stdin: &str) -> Run {
    sandbox.run(&command.split(' ').collect::<Vec<_>>(), stdin)
}

fn f1(sandbox: &Sandbox, graphs: &str) -> f64 {
    run(sandbox, "score sdp --ref bank.sdp --format json", graphs).json()[0]["f1"].as_f64().unwrap()
}

/// The bank with other columns in each row.
fn rewritten(row: impl Fn(Vec<&str>) -> String) -> String {
    let line = |line: &str| {
        if line.contains('\t') { row(line.split('\t').collect()) } else { line.to_owned() }
    };
    BANK.lines().map(|text| line(text) + "\n").collect()
}

#[test]
fn a_saved_model_parses_new_text_with_shared_arguments_markers_and_senses() {
    let model = repository("tests/fixtures/sdp/model");
    let texts = ["The otter wanted to dive.", "", "The otter waited over the weir."];
    let parsed = semtrans(
        &[&["sdp", "parse", "--model", &model, "--to", "conllu"], &texts[..]].concat(),
        "",
    )
    .ok();
    for row in [
        "2\totter\totter\t_\tNN\t_\t_\t_\t1:BV|3:ARG1|5:ARG1\t_",
        "3\twanted\twant\t_\tVBD\t_\t_\t_\t0:root\tFrame=control",
        "# sent_id = 3",
        "3:place:over",
    ] {
        assert!(parsed.contains(row), "{row} in {parsed}");
    }
}

#[test]
fn training_is_the_same_at_any_thread_count() {
    let sandbox = sandbox();
    let [one, three] = [1, 3].map(|threads| {
        run(&sandbox, &format!("sdp train --model m --threads {threads}"), &BANK.repeat(4)).ok();
        std::fs::read(sandbox.path("m/sdp.model")).unwrap()
    });
    assert!(one == three);
}

#[test]
fn the_systems_of_the_paper_learn_the_bank() {
    let sandbox = sandbox();
    for options in ["--trim triangles", "--trim triangles --conservative --tops crf"] {
        run(
            &sandbox,
            &format!("sdp train --model m -i bank.sdp --approximation dfs {options}"),
            "",
        )
        .ok();
        let scores = &run(&sandbox, "sdp evaluate --model m --format json", BANK).json()[0];
        assert_eq!((&scores["f1"], &scores["tree_las"]), (&1.0.into(), &1.0.into()), "{options}");
    }
}

#[test]
fn parsing_never_reads_the_graph_columns() {
    let sandbox = sandbox();
    let parse = |input: &str| run(&sandbox, "sdp parse --model saved", input).ok();
    assert_eq!(parse(BANK), BANK);
    assert_eq!(parse(&rewritten(|row| row[..4].join("\t"))), BANK);
    assert_eq!(parse(&rewritten(|row| row[..4].join("\t") + "\t+\t+\tx\ty")), BANK);
    assert_eq!(parse(&format!("\u{feff}{}", BANK.trim_end().replace('\n', " \r\n"))), BANK);
    assert_eq!(parse(&run(&sandbox, "sdp approximate", BANK).ok()), BANK);
}

#[test]
fn the_open_track_is_used() {
    // The sentences look alike, so only their clusters or companion parses can tell them apart.
    let sentence = |word: &str, is_top: bool| match is_top {
        true => format!("1\t{word}\tx\tX\t+\t+\t_\n2\tb\tx\tX\t-\t-\tA\n\n"),
        false => format!("1\t{word}\tx\tX\t-\t-\tA\n2\tb\tx\tX\t+\t+\t_\n\n"),
    };
    let pair = |first, second| sentence(first, true) + &sentence(second, false);
    let sandbox = Sandbox::new();
    sandbox.write("syntax", "#1\n#\t0\tROOT\nX\t1\tOBJ\n\n#2\nX\t2\tSBJ\nX\t0\tROOT\n\n".repeat(9));
    sandbox.write("clusters", "00\tp\t5\n00\tq\t5\n11\tr\t5\n11\ts\t5\n");

    let alike = pair("a", "a").repeat(9);
    run(&sandbox, "sdp train --model m --companion syntax", &alike).ok();
    assert_eq!(run(&sandbox, "sdp parse --model m --companion syntax", &alike).ok(), alike);
    assert_eq!(run(&sandbox, "sdp parse --model m", &alike).status, 2);
    let error = run(&sandbox, "sdp parse --model m --companion syntax", &pair("a", "a")).error();
    assert!(error.contains("18 companion parses for 2 sentences"), "{error}");
    let error = run(&sandbox, "sdp parse --model m --companion syntax", &alike.repeat(2)).error();
    assert!(error.contains("18 companion parses for 36 sentences"), "{error}");

    run(&sandbox, "sdp train --model m --clusters clusters", &pair("p", "r").repeat(9)).ok();
    assert_eq!(run(&sandbox, "sdp parse --model m", &pair("q", "s")).ok(), pair("q", "s"));
}

#[test]
fn curly_quotes_are_parsed_as_the_straight_ones_of_the_bank() {
    let sandbox = sandbox();
    sandbox.write("bank.sdp", BANK.replace("\t.\t.\t.\t", "\t\"\t\"\tQUOTE\t").repeat(2));
    run(&sandbox, "sdp train --model m -i bank.sdp", "").ok();
    let parse = |text| run(&sandbox, "sdp parse --model m", text).ok();
    assert_eq!(
        parse("The cat tried to swim”"),
        parse("The cat tried to swim\"").replacen('"', "”", 1)
    );
}

#[test]
fn trees_for_another_parser_are_restored() {
    let sandbox = sandbox();
    let through = |options: &str| {
        let trees = run(&sandbox, &format!("sdp approximate {options}"), BANK).ok();
        f1(&sandbox, &run(&sandbox, &format!("sdp restore {options}"), &trees).ok())
    };
    assert_eq!(through("--approximation dfs --trim triangles"), 1.0);
    assert_eq!(through("--trim learned --train bank.sdp"), 1.0);
    // One edge is lost in each of the five graphs with control.
    assert!((through("--approximation dfs") - 2.0 * 50.0 / 105.0).abs() < 1e-9);
    assert_eq!(run(&sandbox, "sdp restore --trim squares --conservative", "").status, 2);
}

#[test]
fn a_sentence_past_the_limit_keeps_its_place() {
    let sandbox = sandbox();
    let text = format!("{}\n\n{}\n", "the cat ".repeat(251), "the cat ".repeat(250));
    let parsed = run(&sandbox, "sdp parse --model saved --to mrp", &text);
    assert!(parsed.stderr.contains(":1: the sentence has 502 tokens"), "{}", parsed.stderr);
    let has_edges: Vec<bool> = parsed.ok().lines().map(|line| line.contains("source")).collect();
    assert_eq!(has_edges, [false, false, true]);
    run(&sandbox, "sdp parse --model saved --strict", &text).error();
}

#[test]
fn a_bad_model_is_named_and_a_failed_training_keeps_the_old_one() {
    let sandbox = sandbox();
    let changed = |at: usize| [&MODEL[..at], &[MODEL[at] + 1], &MODEL[at + 1..]].concat();
    let cases = [
        (MODEL[..999].to_vec(), "damaged"),
        (changed(21), "damaged"),
        (changed(13), "format version"),
    ];
    for (bytes, cause) in cases {
        sandbox.write("m/sdp.model", bytes);
        assert!(run(&sandbox, "sdp parse --model m Hello", "").error().contains(cause));
    }
    assert!(run(&sandbox, "sdp parse --model none Hello", "").error().contains("sdp train"));
    assert!(run(&sandbox, "sdp train --model saved", "").error().contains("no graph"));
    let error = run(&sandbox, "sdp train --model saved", &BANK.replacen("\tBV", "", 1)).error();
    assert!(error.contains("standard input:4:1: expected 7 columns"), "{error}");
    assert!(std::fs::read(sandbox.path("saved/sdp.model")).unwrap() == MODEL);
}

#[test]
fn banks_that_are_out_of_step_are_not_scored() {
    let score = |graphs: &str| run(&sandbox(), "score sdp --ref bank.sdp", graphs).error();
    assert!(score(&BANK.repeat(2)).contains("has 10 graphs, but standard input has 20"));
    assert!(score(&BANK[BANK.find("#6").unwrap()..]).contains("has 7 tokens"));
}

fn table(path: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(path)).unwrap();
    text.lines().map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn scores_equal_those_of_the_official_scorer() {
    for row in &table("sdp/scorer/expected.tsv")[1..] {
        let [gold, system] = [&row[1], &row[2]].map(|path| data(&format!("sdp/{path}")));
        let args = [
            "score",
            "sdp",
            "--format",
            "json",
            "--ref",
            &gold,
            "-i",
            &system,
            "--representation",
            &row[3],
        ];
        let scores = &semtrans(&args, "").json()[0];
        let suffix = if row[4] == "included" { "" } else { "_without_tops" };
        let [labeled, unlabeled] =
            ["labeled", "unlabeled"].map(|name| &scores[name.to_owned() + suffix]);
        let mut found =
            vec![&labeled["gold"], &labeled["system"], &labeled["common"], &unlabeled["common"]];
        for (score, count) in
            [(labeled, 4), (unlabeled, 4), (&scores["predications"], 3), (&scores["frames"], 3)]
        {
            found.extend(
                ["precision", "recall", "f1", "exact_match"][..count].iter().map(|key| &score[key]),
            );
        }
        assert_eq!(found.len(), row[5..].len());
        for (found, expected) in found.iter().zip(&row[5..]) {
            let expected: f64 = expected.replace("NaN", "0").parse().unwrap();
            assert!((found.as_f64().unwrap() - expected).abs() < 1e-6, "{row:?}: {found}");
        }
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn statistics_equal_those_of_the_official_analyser() {
    let keys = [
        "labels",
        "percent_singleton_tokens",
        "edges_per_node",
        "percent_tree_graphs",
        "percent_projective_graphs",
        "percent_fragmented_graphs",
        "percent_reentrant_nodes",
        "percent_topless_graphs",
        "tops_per_graph",
        "percent_non_top_root_nodes",
        "verb_senses",
        "percent_verb_sense_nodes",
    ];
    let table = table("sdp/scorer/graph-statistics.tsv");
    for (column, name) in table[0].iter().enumerate().skip(1) {
        let path = data(&format!("sdp/{name}{}", if name.starts_with("ewt") { ".gz" } else { "" }));
        let report = &semtrans(&["sdp", "analyze", "--format", "json", "-i", &path], "").json()[0];
        for (key, row) in keys.iter().zip(&table[1..]) {
            let decimals = row[column].split_once('.').map_or(0, |(_, digits)| digits.len());
            assert_eq!(
                format!("{:.decimals$}", report[key].as_f64().unwrap()),
                row[column],
                "{name} {key}"
            );
        }
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn upper_bounds_on_dm_reach_those_of_the_paper() {
    let bank = data("sdp/wsj-sample/dm.2014.sdp");
    for (trim, recall) in [("none", 0.9730), ("triangles", 0.9889)] {
        let args = [
            "sdp",
            "upper-bound",
            "--format",
            "json",
            "-i",
            &bank,
            "--approximation",
            "dfs",
            "--trim",
            trim,
        ];
        let scores = &semtrans(&args, "").json()[0];
        assert!(scores["precision"] == 1.0 && scores["recall"].as_f64() > Some(recall), "{scores}");
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn an_eighth_of_ewt_keeps_its_figure() {
    let (sandbox, bank) = (Sandbox::new(), data("sdp/ewt-enhanced/train.sdp.gz"));
    let all = sandbox.run(&["convert", "--to", "sdp", "-i", &bank], "").ok();
    sandbox.write("part.sdp", String::from_iter(all.split_inclusive("\n\n").step_by(8)));
    run(&sandbox, "train --model m --lang en --system sdp --graphs part.sdp", "").ok();
    let held_out = data("sdp/ewt-enhanced/dev.sdp.gz");
    let evaluate = ["sdp", "evaluate", "--model", "m", "--format", "json", "-i", &held_out];
    let scores = &sandbox.run(&evaluate, "").json()[0];
    assert!(scores["f1"].as_f64() > Some(0.79), "{scores}");
}
