//! The recipes of Jones et al. (2012), `align` and `reshape`.

use crate::support::{Sandbox, data, repository};

const RECIPES: [&str; 6] =
    ["cansem", "cansem-depdep", "cansem-given", "synsem", "synsem-depdep", "synsem-model4"];
const NOUNS: [&str; 4] = ["soups", "pies", "stews", "cakes"];
const VERBS: [&str; 3] = ["need", "lack", "hide"];
const FOODS: [&str; 4] = ["salt", "milk", "rice", "honey"];

fn graph(noun: &str, verb: &str, food: &str) -> String {
    format!("(root0 :root (a :all (x :{noun} n :{verb} (b :{food} f) :answer w)))\n")
}

/// Every question of one pattern but "which soups need salt", with all annotations.
fn kitchen() -> Sandbox {
    let mut files: [String; 4] = Default::default();
    for index in 1..NOUNS.len() * VERBS.len() * FOODS.len() {
        let (noun, verb, food) = (NOUNS[index % 4], VERBS[index / 4 % 3], FOODS[index / 12]);
        files[0] += &graph(noun, verb, food);
        files[1] += &format!("which {noun} {verb} {food}\n");
        files[2] += &format!(
            "(ROOT (SBARQ (WHNP (WDT which) (NNS {noun})) (SQ (VP (VBP {verb}) (NP (NN {food}))))))\n"
        );
        files[3] += &format!("x:answer:w-0 x:{noun}:n-1 x:{verb}:b-2 b:{food}:f-3\n");
    }
    let sandbox = Sandbox::new();
    for (name, text) in ["t.gqn", "t.en", "t.ptb", "t.align"].into_iter().zip(files) {
        sandbox.write(name, text);
    }
    sandbox
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn train(sandbox: &Sandbox, recipe: &str, more: &str) -> crate::support::Run {
    let config = repository(&format!("configs/{recipe}.toml"));
    let common = words("train --model m --graphs t.gqn --text en=t.en --config");
    sandbox.run(&[common, vec![&config], more.split_whitespace().collect()].concat(), "")
}

#[test]
fn every_recipe_parses_and_generates_an_unseen_sentence() {
    let sandbox = kitchen();
    sandbox.write("gold.gqn", graph("soups", "need", "salt"));
    for recipe in RECIPES {
        train(&sandbox, recipe, "--trees en=t.ptb --alignments en=t.align").ok();
        let parsed =
            sandbox.run(&words("parse --model m --lang en --to gqn"), "which soups need salt");
        let score = words("score smatch --from gqn --ref gold.gqn --format json");
        assert_eq!(sandbox.run(&score, parsed.ok()).json()[0]["exact"], 1.0, "{recipe}");
        let generate = words("generate --model m --lang en --tokenized -i gold.gqn");
        assert_eq!(sandbox.run(&generate, "").ok(), "which soups need salt\n", "{recipe}");
    }
}

#[test]
fn recipes_say_which_annotations_they_lack() {
    let sandbox = kitchen();
    assert!(
        train(&sandbox, "synsem-model4", "")
            .error()
            .contains("synsem extractor needs phrase trees")
    );
    assert!(
        train(&sandbox, "cansem-depdep", "").error().contains("depdep aligner needs phrase trees")
    );
    let without_alignments = train(&sandbox, "synsem", "--trees en=t.ptb");
    assert!(without_alignments.stderr.contains("47 sentences come without alignments"));
    without_alignments.ok();
}

#[test]
fn align_prints_links_and_scores_them() {
    let sandbox = kitchen();
    for aligner in ["sampled", "model4", "depdep"] {
        let line = format!("align --graphs t.gqn --text t.en --trees t.ptb --aligner {aligner}");
        let printed = sandbox.run(&words(&line), "").ok();
        assert_eq!(printed.lines().count(), 47);
        assert!(
            printed.lines().all(|links| links.ends_with("2-1 3-2 4-3")),
            "{aligner}: {printed}"
        );

        let links: Vec<&str> = printed.split_whitespace().collect();
        let right = 3 * 47 + links.iter().filter(|&&link| link == "5-0").count();
        let scores = sandbox.run(&words(&(line + " --gold t.align --format json")), "").json();
        let close = |key: &str, whole: usize| {
            (scores[0][key].as_f64().unwrap() - right as f64 / whole as f64).abs() < 1e-9
        };
        assert!(close("precision", links.len()) && close("recall", 4 * 47), "{scores:?}");
    }
}

#[test]
fn reshape_hangs_edges_from_their_governors() {
    let sandbox = kitchen();
    let reshape = words("reshape --graphs t.gqn --trees t.ptb --alignments t.align");
    let reshaped = sandbox.run(&reshape, "").ok();
    sandbox.write("gold.gqn", "(r :need (v :pies (n :answer w) :salt f))");
    let score = words("score smatch --from gqn --ref gold.gqn --format json");
    assert_eq!(sandbox.run(&score, reshaped.lines().next().unwrap()).json()[0]["exact"], 1.0);
}

#[test]
fn annotations_that_do_not_fit_are_refused() {
    let sandbox = kitchen();
    let reshape = words("reshape --graphs t.gqn --trees t.ptb --alignments bad.align");
    let good = sandbox.read("t.align");
    for (bad, cause) in [
        (good.replacen("f-3", "f-4", 1), "there is no word 4"),
        (good.replacen("pies", "tarts", 1), "the graph has no edge"),
        (good.clone() + "x:answer:w-0\n", "must run parallel"),
    ] {
        sandbox.write("bad.align", bad);
        let message = sandbox.run(&reshape, "").error();
        assert!(message.contains("bad.align") && message.contains(cause), "{message}");
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn synsem_analyses_geoquery_in_both_languages() {
    let sandbox = Sandbox::new();
    let file = |name: &str| data(&format!("geoquery/jones-2012/{name}"));
    for (language, least) in [("en", 0.906), ("zh", 0.843)] {
        let own = |kind: &str| format!("{language}={}", file(&format!("train.{language}{kind}")));
        let (config, graphs) = (repository("configs/synsem.toml"), file("train.gqn"));
        let (text, trees, alignments) = (own(""), own(".ptb"), own(".align"));
        let mut train = vec!["train", "--model", "m", "--config", &config, "--graphs", &graphs];
        train.extend(["--text", &text, "--trees", &trees]);
        train.extend(["--alignments", &alignments].iter().filter(|_| language == "en"));
        sandbox.run(&train, "").ok();
        let (input, gold) = (file(&format!("test.{language}")), file("test.gqn"));
        let parse = ["parse", "--model", "m", "--lang", language, "--to", "gqn", "-i", &input];
        let score = ["score", "smatch", "--from", "gqn", "--ref", &gold, "--format", "json"];
        let f1 =
            sandbox.run(&score, sandbox.run(&parse, "").ok()).json()[0]["f1"].as_f64().unwrap();
        assert!(f1 > least, "{language}: {f1}");
    }
}
