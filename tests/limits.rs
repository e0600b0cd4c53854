//! Under a cap of 1 GB, an item past a limit is refused and the next one is answered.

#![cfg(target_os = "linux")]

use crate::faults::confined;
use crate::support::{Sandbox, repository};

const MANY: usize = 100_000;
/// The limit on processor time only turns a hang into a failure.
const CAPS: &str = "ulimit -v 1048576; ulimit -t 120";

/// Feeds `hostile` and then `good`. The output must end in the last line that `good` alone gives.
#[track_caller]
fn assert_refused(command: &str, hostile: &str, good: &str, cause: &str) {
    let sandbox = Sandbox::new();
    let alone = confined(&sandbox, CAPS, command, good).ok();
    let answer = alone.trim_end().lines().last().unwrap();
    let run = confined(&sandbox, CAPS, command, &format!("{hostile}\n{good}"));
    assert!(run.status <= 1 && run.stderr.contains(cause), "{command}: {:.300}", run.stderr);
    assert!(run.stderr.len() < 1000 && run.stdout.trim_end().ends_with(answer), "{command}");
}

fn nested(before: &str, opening: &str, core: &str, closing: &str) -> String {
    let openings = (0..MANY).map(|level| opening.replace('#', &level.to_string()));
    [before, &openings.collect::<String>(), core, &closing.repeat(MANY)].concat()
}

fn star(edges: usize) -> String {
    format!("(a / answer{})", (0..edges).map(|n| format!(" :ARG1 (s{n})")).collect::<String>())
}

#[test]
fn endless_nesting_is_refused_in_every_notation() {
    let cases = [
        ("funql", nested("", "f(", "a", ")"), "f(a)", "500 deep"),
        ("prolog", nested("answer(A,", "(", "a(A))", ")"), "answer(A,a(A))", "500 deep"),
        ("prolog", nested("answer(A,", "\\+ ", "a(A))", ""), "answer(A,a(A))", "500 deep"),
        ("gqn", nested("", "(a :b ", "c", ")"), "(a :b c)", "500 deep"),
        ("bolinas", nested("", "(. :b ", ".", ")"), "(. :b .)", "500 deep"),
        ("penman", nested("", "(a# :b ", "c", ")"), "(a / b)", "500 deep"),
        ("ptb", nested("", "(a ", "b", ")"), "(a b)", "500 deep"),
        ("dmrs-penman", nested("", "(a# / b :A-EQ ", "a0", ")"), "(a / b)", "500 deep"),
        ("simplemrs", nested("", "[ ", "", "]"), "[ RELS: < [ a LBL: h1 ] > ]", "expected"),
        ("simpledmrs", nested("dmrs ", "{", "", "}"), "dmrs { 1 [a]; }", "expected"),
        (
            "dmrs-json",
            nested(r#"{"nodes": [{"sortinfo": {"a": "#, "[", "", "]") + "}}]}",
            r#"{"nodes": [{"nodeid": 1, "predicate": "a"}]}"#,
            "recursion limit",
        ),
        (
            "dmrx",
            nested("<dmrs>", "<a>", "", "</a>") + "</dmrs>",
            r#"<dmrs><node nodeid="1"><gpred>a</gpred></node></dmrs>"#,
            "does not belong",
        ),
        (
            "mrp",
            nested(r#"{"id": "1", "a": "#, "[", "", "]") + "}",
            r#"{"id": "2", "tops": [0], "nodes": [{"id": 0, "label": "a"}]}"#,
            "recursion limit",
        ),
    ];
    for (format, hostile, good, cause) in cases {
        assert_refused(&format!("convert --from {format}"), &hostile, good, cause);
    }
}

#[test]
fn a_huge_item_is_refused() {
    let wide = format!("f({}a)", "a,".repeat(30_000_000));
    let grammar = repository("examples/grammars/missing.irtg");
    let sdp = format!("sdp parse --model '{}'", repository("tests/fixtures/sdp/model"));
    for (command, good, cause) in [
        ("convert", "f(a)", "longer than 2 MiB"),
        ("generate --lang en", "answer(state(all))", "longer than 2 MiB"),
        ("convert --from conllu", "\n1\ta\ta\tX\tX\t_\t0\troot\t_\t_", "longer than 2 MiB"),
        (&format!("grammar run '{grammar}'"), "sein Papagei fehlt dem Seemann", "than 2 MiB"),
        ("parse --lang en", "Which states?", "the limit is 5000"),
        (&sdp, "The cat tried to swim", "the limit is 100000"),
    ] {
        assert_refused(command, &wide, good, cause);
    }
    let terse = format!("f({}a)", "a,".repeat(MANY));
    assert_refused("convert", &terse, "f(a)", "250000 nodes and edges");
    assert_refused("convert --from funql", &wide.repeat(2), "f(a)", "longer than 64 MiB");
}

#[test]
fn an_mrs_that_would_take_quadratic_time_is_refused() {
    let list = |part: &str| (0..MANY / 4).map(|n| part.replace('#', &n.to_string())).collect();
    let lists: [String; 3] = ["[ a LBL: h1 ARG1: h1 ARG0: x# ]", " A#: x1", " A#: b"].map(list);
    for (relations, cause) in [
        (lists[0].clone(), "2000 predications"),
        (format!("[ a LBL: h1{} ]", lists[1]), "100 roles"),
        (format!("[ a LBL: h1 [{} ] ]", lists[2]), "100 properties"),
    ] {
        let hostile = format!("[ RELS: < {relations} > ]");
        assert_refused("convert", &hostile, "[ RELS: < [ a LBL: h1 ] > ]", cause);
    }
}

#[test]
fn a_star_of_like_edges_is_refused_or_searched_within_bounds() {
    let sandbox = Sandbox::new();
    sandbox.write("g.hrg", "X -> (. :X$ :X$);\nX -> (. :e .);\n");
    let parse = format!("grammar run '{}' --max-work 100000", sandbox.path("g.hrg").display());
    assert_refused(&parse, &format!("(.{})", " :e .".repeat(200)), "(. :e .)", "--max-work");
    let good = "(a / answer :ARG1 (s / state :ARG1 (x / all)))";
    assert_refused("generate --lang en", &star(MANY), good, "the limit is 2000");

    sandbox.write("text", format!("{}\nstates\n", "w ".repeat(MANY)));
    let graphs = format!("{}\n{good}", star(MANY));
    let run = confined(&sandbox, CAPS, "align --graphs - --text text --aligner model4", &graphs);
    assert!(run.stderr.contains("pair 1 has 100000 words"), "{}", run.stderr);
    assert!(run.ok().ends_with("-0\n"));
}

#[test]
fn a_huge_training_pair_is_left_out_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("graphs", format!("(a / on)\n{}\n(a / off)\n(a / dim)\n", star(MANY)));
    sandbox.write("text", format!("on\nstar\noff\n{}\n", "w ".repeat(MANY)));
    let run = confined(&sandbox, CAPS, "train --model m --graphs graphs --text en=text", "");
    assert!(
        run.stderr.contains("left out 2 pairs") && run.stderr.contains("number 2"),
        "{}",
        run.stderr
    );
    run.ok();
    assert!(
        sandbox.run(&["parse", "--model", "m", "--lang", "en", "off"], "").ok().contains("off")
    );
}
