//! Tables, explanations, references, pictures and `semtrans info`.

mod server;

use serde_json::Value;

use crate::support::{Sandbox, data, semtrans};

const RIVERS: &str = "Which rivers run through Ohio?";
const GRAPH: &str = "answer(river(traverse_2(stateid('ohio'))))";
const HOSTILE: &str = r#"</script><script>alert("x")</script><!-- & \N ||| 'a'"#;

fn translate(more: &[&str], stdin: &str) -> crate::support::Run {
    semtrans(&[&["translate", "--src", "en", "--tgt", "zh"], more].concat(), stdin)
}

fn hostile_graph() -> String {
    let name = semtrans_graph::quote(HOSTILE);
    format!(
        "(a / answer :ARG1 (r / river :ARG1 (t / traverse_2 :ARG1 (s / stateid :name {name}))))"
    )
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The words or edges of every step, sorted.
fn given(step: &Value, key: &str) -> Vec<u64> {
    let own = list(&step[key]).iter().map(|at| at.as_u64().unwrap());
    let mut all: Vec<_> =
        own.chain(list(&step["children"]).iter().flat_map(|child| given(child, key))).collect();
    all.sort_unstable();
    all
}

pub fn assert_explains(meaning: &Value) {
    let up_to = |items: &Value| Vec::from_iter(0..list(items).len() as u64);
    assert!(!list(&meaning["realisations"]).is_empty());
    for realisation in list(&meaning["realisations"]) {
        let term = |f: &Value| f["value"].as_f64().unwrap() * f["weight"].as_f64().unwrap();
        let sum: f64 = list(&realisation["features"]).iter().map(term).sum();
        assert!((sum - realisation["score"].as_f64().unwrap()).abs() < 1e-9);
        assert_eq!(given(&realisation["derivation"], "words"), up_to(&realisation["tokens"]));
        assert_eq!(given(&realisation["derivation"], "edges"), up_to(&meaning["edges"]));
    }
}

#[test]
fn the_table_lists_the_candidates_in_columns_that_line_up_on_screen() {
    let table = translate(&["-k", "4", RIVERS], "").ok();
    let result = &translate(&["-k", "4", "--format", "json", RIVERS], "").json()[0];
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!((lines[0], lines.len()), (RIVERS, 7), "{table}");
    let width = |text: &str| text.chars().map(|c| if c.is_ascii() { 1 } else { 2 }).sum::<usize>();
    for (line, candidate) in lines[2..].iter().zip(list(&result["candidates"])) {
        assert!(line.contains(candidate["text"].as_str().unwrap()), "{table}");
        assert_eq!(Some(width(&line[..line.find("answer(").unwrap()])), lines[1].find("graph"));
    }
}

#[test]
fn an_explanation_accounts_for_every_word_edge_and_term_and_changes_no_result() {
    let mut result = translate(&["-k", "3", "--format", "json", "--explain", RIVERS], "").json();
    let explanation = result[0].as_object_mut().unwrap().remove("explanation").unwrap();
    assert_eq!(result, translate(&["-k", "3", "--format", "json", RIVERS], "").json());
    assert_explains(&explanation["meanings"][0]);

    let text = translate(&["--explain", RIVERS], "").ok();
    for part in [GRAPH, "source derivation", "target derivation", "weight"] {
        assert!(text.contains(part), "{text}");
    }
    assert_eq!(translate(&["--explain", "--format", "moses", RIVERS], "").status, 2);
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn a_dmrs_model_is_explained_too() {
    let (sandbox, profile) = (Sandbox::new(), data("redwoods/profiles/train/hike"));
    sandbox.run(&["train", "--model", "m", "--lang", "en", "--profiles", &profile], "").ok();
    let graphs = sandbox.run(&["convert", "-i", &profile, "--to", "dmrs-json"], "").stdout;
    let largest = graphs.lines().max_by_key(|line| line.len()).unwrap();
    let args = ["generate", "--model", "m", "--lang", "en", "--format", "json", "--explain"];
    assert_explains(&sandbox.run(&args, largest).json()[0]["explanation"]["meanings"][0]);
}

#[test]
fn a_reference_gets_its_rank_or_the_stage_that_lost_it() {
    let result = &translate(&["-k", "3", "--format", "json", RIVERS], "").json()[0];
    let text = |at: usize| result["candidates"][at]["text"].as_str().unwrap();
    let sandbox = Sandbox::new();
    sandbox
        .write("zh", [text(0), text(2), "哪些鲸鱼流经俄亥俄州", "人口 人口 人口", "\n"].join("\n"));
    let args = ["translate", "--src", "en", "--tgt", "zh", "--format", "json", "--ref", "zh"];
    let results = sandbox.run(&args, format!("{RIVERS}\n").repeat(5)).json();
    let fates: Vec<_> = results.iter().map(|r| r["reference"]["fate"].as_str()).collect();
    let expected = [Some("found"), Some("outscored"), Some("unknown_word"), Some("no_rule"), None];
    assert_eq!(fates, expected);
    assert_eq!(results[0]["reference"]["rank"], 1);
    assert!(results[1]["reference"]["rank"].as_u64().unwrap() > 1);

    for (count, cause) in [(4, "the input ends"), (6, "the references end")] {
        let error = sandbox.run(&args, format!("{RIVERS}\n").repeat(count)).error();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_reference_that_only_the_search_loses_is_pruned() {
    let graph = "answer(population_1(capital(loc_2(largest(state(next_to_2(stateid('ohio'))))))))";
    let args = ["generate", "--lang", "en", "--format", "json", graph];
    let many = semtrans(&[&args[..], &["-k", "1000", "--width", "10"]].concat(), "").json();
    let last = list(&many[0]["candidates"]).last().unwrap()["text"].as_str().unwrap();
    let result = semtrans(&[&args[..], &["--reference", last]].concat(), "").json();
    assert_eq!(result[0]["reference"]["fate"], "pruned");
}

#[test]
fn the_reference_of_a_parse_is_a_graph() {
    for (graph, fate) in [(GRAPH, "found"), ("answer(whale(all))", "no_rule"), ("a(", "unreadable")]
    {
        let args = ["parse", "--lang", "en", "--format", "json", "--reference", graph, RIVERS];
        assert_eq!(semtrans(&args, "").json()[0]["reference"]["fate"], fate);
    }
}

#[test]
fn text_stays_text_in_every_format() {
    let graph = hostile_graph();
    let svg = semtrans(&["convert", "--to", "svg", &graph], "").ok();
    assert!(svg.contains("&lt;script&gt;alert(\\&quot;x") && !svg.contains("<script"), "{svg}");
    let dot = semtrans(&["convert", "--to", "dot", &graph], "").ok();
    let unescaped = dot.replace("\\\\", "").replace("\\\"", "");
    let outside_quotes: String = unescaped.split('"').step_by(2).collect();
    assert!(dot.contains("alert") && !outside_quotes.contains(['<', '|', '\\']), "{dot}");
    assert!(!unescaped.contains("\\N"), "{dot}");

    let generate = |format| semtrans(&["generate", "--lang", "en", "--format", format, &graph], "");
    let moses = generate("moses").ok();
    assert!(moses.contains("&#124;") && moses.matches("|||").count() == 3, "{moses}");
    for html in [generate("html").ok(), translate(&["--format", "html", HOSTILE], "").ok()] {
        assert_eq!([html.matches("<script").count(), html.matches("</script").count()], [2, 2]);
        assert!(html.contains("&lt;") && !html.contains("<!--"));
    }
}

#[test]
fn any_graph_is_drawn_on_a_line_of_its_own() {
    let graphs = "(a / one :next (b / two :back a :self b))\n\n(c / 河流)\n";
    let svg = semtrans(&["convert", "--from", "penman", "--to", "svg"], graphs).ok();
    let count = |line: &str, class| line.matches(&format!("<g class=\"{class}\"")).count();
    let drawn = svg.lines().filter(|line| !line.is_empty());
    let counts: Vec<_> = drawn.map(|line| (count(line, "node"), count(line, "arrow"))).collect();
    assert_eq!(counts, [(2, 2), (1, 0)]);
    for picture in ["svg", "dot"] {
        let parsed = semtrans(&["parse", "--lang", "en", "--to", picture, RIVERS], "").ok();
        assert!(parsed.contains("traverse_2") && parsed.lines().count() == 1, "{parsed}");
    }
}

#[test]
fn info_gives_sizes_rules_and_the_language_model() {
    let info = &semtrans(&["info", "--format", "json"], "").json()[0];
    let codes: Vec<_> = list(&info["languages"]).iter().map(|language| &language["code"]).collect();
    assert_eq!(codes, ["de", "en", "zh"]);
    let text = semtrans(&["info", "--lang", "de"], "").ok();
    assert!(text.contains("analysis rules") && text.contains("# The recipe of de\n"), "{text}");
    let rules = semtrans(&["info", "--lang", "en", "--rules", "next_to_2"], "").ok();
    assert!(rules.contains("border") && rules.lines().all(|rule| rule.contains("next_to_2")));

    let sandbox = Sandbox::new();
    sandbox.run(&["info", "--lang", "en", "--arpa", "-o", "en.arpa"], "").ok();
    let sentences = "which states border <state>\nborder which <state> states\n";
    let scores = sandbox.run(&["lm", "score", "--lm", "en.arpa"], sentences).ok();
    let score = |line: &str| line.split('\t').next().unwrap().parse().unwrap();
    let scores: Vec<f64> = scores.lines().map(score).collect();
    assert!(scores[0] > scores[1] + 3.0, "{scores:?}");
}
