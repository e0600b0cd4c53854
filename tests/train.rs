//! `semtrans train`, and models on disk.

use std::collections::BTreeMap;

#[cfg(unix)]
use crate::faults::{FULL_DISK, confined};
use crate::support::{Run, Sandbox, repository};

const BOTH: [&str; 2] = ["en", "es"];

/// A sandbox with a copy of the kitchen example.
fn kitchen() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in std::fs::read_dir(repository("examples/kitchen")).unwrap().flatten() {
        sandbox.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    sandbox
}

fn train(sandbox: &Sandbox, model: &str, languages: &[&str], more: &[&str]) -> Run {
    let files = languages
        .iter()
        .flat_map(|l| [format!("--text={l}=train.{l}"), format!("--entities={l}={l}.tsv")]);
    let files: Vec<String> = files.collect();
    let files: Vec<&str> = files.iter().map(String::as_str).collect();
    sandbox.run(
        &[&["train", "--model", model, "--graphs", "train.funql"], &files[..], more].concat(),
        "",
    )
}

fn files(sandbox: &Sandbox, model: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(sandbox.path(model)).unwrap().flatten();
    entries
        .map(|file| (file.file_name().into_string().unwrap(), std::fs::read(file.path()).unwrap()))
        .collect()
}

fn agreeing(output: &str, expected: &str) -> usize {
    output.lines().zip(expected.lines()).filter(|(a, b)| a == b).count()
}

fn translate(sandbox: &Sandbox, model: &str) -> Run {
    sandbox.run(&["translate", "--model", model, "--src", "en", "--tgt", "es", "-i", "test.en"], "")
}

#[test]
fn fifty_examples_of_a_new_domain_give_a_translator() {
    let sandbox = kitchen();
    assert!(train(&sandbox, "m", &BOTH, &[]).stderr.contains("aligning 50 sentences"));
    let queries = sandbox
        .run(&["parse", "--model", "m", "--lang", "es", "--to", "funql", "-i", "test.es"], "")
        .ok();
    assert!(agreeing(&queries, &sandbox.read("test.funql")) >= 13, "{queries}");
    let spanish = translate(&sandbox, "m").ok();
    assert!(agreeing(&spanish, &sandbox.read("test.es")) >= 10, "{spanish}");
}

#[test]
fn a_language_added_later_leaves_the_others_alone_and_translates() {
    let sandbox = kitchen();
    train(&sandbox, "m", &["en"], &[]).ok();
    let mut before = files(&sandbox, "m");
    before.remove("manifest.json");
    train(&sandbox, "m", &["es"], &[]).ok();
    assert!(before.iter().all(|(name, content)| files(&sandbox, "m")[name] == *content));
    assert!(agreeing(&translate(&sandbox, "m").ok(), &sandbox.read("test.es")) >= 8);
}

#[test]
fn retraining_a_language_drops_its_bridges_and_its_old_file() {
    let sandbox = kitchen();
    train(&sandbox, "m", &BOTH, &[]).ok();
    assert_eq!(files(&sandbox, "m").len(), 5);
    train(&sandbox, "m", &["es"], &["--set", "seed=2"]).ok();
    assert_eq!(files(&sandbox, "m").len(), 3);
    translate(&sandbox, "m").ok();
}

#[test]
fn neither_threads_nor_the_way_files_were_saved_change_the_model() {
    let sandbox = kitchen();
    train(&sandbox, "clean", &BOTH, &["--threads", "1"]).ok();
    let utf16 = format!("\u{feff}{}\r\n\r\n", sandbox.read("train.es").replace('\n', " \r\n"));
    sandbox.write("train.es", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    sandbox.write("train.en", sandbox.read("train.en").trim_end().replace(' ', "\u{a0}"));
    sandbox.write(
        "es.tsv",
        format!("phrase;type;name\n{}", sandbox.read("es.tsv").replace('\t', ";")),
    );
    train(&sandbox, "saved", &BOTH, &["--threads", "3"]).ok();
    assert!(files(&sandbox, "clean") == files(&sandbox, "saved"));
}

#[test]
fn the_default_recipe_is_the_one_in_configs() {
    let sandbox = kitchen();
    train(&sandbox, "built-in", &["en"], &[]).ok();
    train(&sandbox, "file", &["en"], &["--config", &repository("configs/default.toml")]).ok();
    assert_eq!(sandbox.read("built-in/manifest.json"), sandbox.read("file/manifest.json"));
    assert!(train(&sandbox, "m", &["en"], &["--set", "analysis.baem=3"]).stderr.contains("baem"));
}

#[test]
fn files_that_do_not_run_parallel_are_refused_and_an_empty_line_shifts_nothing() {
    let sandbox = kitchen();
    let english = sandbox.read("train.en");
    let (_, rest) = english.split_once('\n').unwrap();
    sandbox.write("train.en", rest);
    let message = train(&sandbox, "m", &BOTH, &[]).error();
    assert!(message.contains("49 lines") && message.contains("50 graphs"), "{message}");
    assert!(!sandbox.path("m").exists());
    sandbox.write("train.en", format!("\n{rest}"));
    assert!(train(&sandbox, "m", &BOTH, &[]).stderr.contains("the first is number 1"));
    assert!(translate(&sandbox, "m").ok().starts_with("¿Qué platos llevan azafrán?"));
}

#[test]
fn training_names_the_examples_that_its_grammar_cannot_derive() {
    let sandbox = kitchen();
    let share = |run: &Run| -> f64 {
        let (_, rest) = run.stderr.split_once("derives the graphs of ").unwrap();
        rest.split('%').next().unwrap().parse().unwrap()
    };
    let before = train(&sandbox, "m", &["en"], &["--set", "folds=0"]);
    // No rule reaches over so many words.
    let sentence = format!("Which dishes contain {}rice?\n", "um ".repeat(19));
    let graph = "answer(dish(contain(ingredientid('rice'))))\n".to_owned();
    sandbox.write("train.funql", graph + &sandbox.read("train.funql"));
    sandbox.write("train.en", sentence + &sandbox.read("train.en"));
    let after = train(&sandbox, "n", &["en"], &["--set", "folds=0"]);
    assert!(share(&before) > 90.0 && share(&after) < 100.0, "{before:?} {after:?}");
    assert!(after.stderr.contains("but not of number 1: Which dishes contain um"), "{after:?}");
}

/// Each has thousands of phrases, whose cuts must not all be tried.
#[test]
fn a_long_pair_that_repeats_itself_spoils_nothing() {
    let chain = format!("answer({}all{})", "vegetarian(dish(".repeat(60), "))".repeat(60));
    let list = format!("answer(and({}all))", "all,".repeat(59));
    for (graph, words) in [(chain, "vegetarian dishes ".repeat(60)), (list, "dishes ".repeat(120))]
    {
        let sandbox = kitchen();
        sandbox.write("train.funql", sandbox.read("train.funql") + &graph);
        sandbox.write("train.en", sandbox.read("train.en") + &words);
        let trained = train(&sandbox, "m", &["en"], &["--set", "folds=0"]);
        assert!(trained.stderr.contains("aligning 51 sentences"), "{trained:?}");
        let parse = ["parse", "--model", "m", "--lang", "en", "--to", "funql", "-i", "test.en"];
        assert!(agreeing(&sandbox.run(&parse, "").ok(), &sandbox.read("test.funql")) >= 12);
    }
}

#[test]
fn a_link_past_the_last_word_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("g.gqn", "(a :soup b)\n");
    sandbox.write("en", "soup\n");
    let train = "train --model m --graphs g.gqn --text en=en --alignments en=-";
    let message = sandbox.run(&Vec::from_iter(train.split(' ')), "a:soup:b-1\n").error();
    assert!(message.contains("no word 1 in a sentence of 1"), "{message}");
}

#[test]
fn a_damaged_or_newer_model_is_named_as_such() {
    let sandbox = kitchen();
    train(&sandbox, "m", &BOTH, &[]).ok();
    for (name, content) in
        files(&sandbox, "m").into_iter().filter(|(name, _)| !name.starts_with("es_"))
    {
        let mut flipped = content.clone();
        flipped[0] ^= 1;
        for damaged in [&content[..content.len() / 2], &flipped, &[]] {
            sandbox.write(&format!("m/{name}"), damaged);
            let message = translate(&sandbox, "m").error();
            assert!(message.contains("damaged") && message.contains(&name), "{message}");
        }
        sandbox.write(&format!("m/{name}"), content);
    }
    sandbox.write("m/manifest.json", r#"{"format": 999}"#);
    assert!(translate(&sandbox, "m").error().contains("upgrade"));
    assert!(train(&sandbox, "m", &BOTH, &[]).error().contains("upgrade"));
}

#[test]
#[cfg(unix)]
fn a_kill_or_a_full_disk_during_a_save_leaves_the_old_model_whole() {
    let sandbox = kitchen();
    train(&sandbox, "m", &BOTH, &[]).ok();
    let (old_files, before) = (files(&sandbox, "m"), translate(&sandbox, "m").ok());
    let retrain = "train --model m --graphs train.funql --text es=train.es";
    let message = confined(&sandbox, FULL_DISK, retrain, "").error();
    assert!(message.contains("error: m/es."), "{message}");
    assert!(files(&sandbox, "m") == old_files);
    // Unless its signal is ignored, the limit kills the process in the middle of a write.
    assert!(confined(&sandbox, "ulimit -f 8", retrain, "").status > 128);
    assert_eq!(translate(&sandbox, "m").ok(), before);
}

#[test]
fn names_need_no_list_and_text_needs_no_spaces() {
    let sandbox = Sandbox::new();
    let (mut graphs, mut english, mut chinese) = (String::new(), String::new(), String::new());
    for (verb, word) in [("heat", "加热"), ("stir", "搅拌"), ("cool", "冷却")] {
        for (food, name) in [("soup", "浓汤"), ("milk", "牛奶"), ("rice", "米饭")] {
            let minutes = 3 + graphs.len() % 17;
            graphs += &format!(
                "(v / {verb} :theme (f / {food}) :duration (m / minute :quant {minutes}))\n"
            );
            english += &format!("Please {verb} the {food} for {minutes} minutes.\n");
            chinese += &format!("请把{name}{word}{minutes}分钟。\n");
        }
    }
    [("g.penman", graphs), ("en", english), ("zh", chinese)]
        .iter()
        .for_each(|(name, text)| sandbox.write(name, text));
    sandbox
        .run(
            &[
                "train", "--model", "m", "--graphs", "g.penman", "--text", "en=en", "--text",
                "zh=zh",
            ],
            "",
        )
        .ok();
    let translate = |from, to, text| {
        sandbox.run(&["translate", "--model", "m", "--src", from, "--tgt", to], text).ok()
    };
    assert_eq!(translate("en", "zh", "stir the milk for 45 minutes"), "请把牛奶搅拌45分钟。\n");
    assert_eq!(
        translate("zh", "en", "请把米饭加热90分钟"),
        "Please heat the rice for 90 minutes.\n"
    );
}

#[test]
fn an_exported_grammar_loads_and_derives_what_the_model_does() {
    let sandbox = kitchen();
    // Few examples and one alignment of each, so that both lists below are complete.
    for file in ["train.en", "train.funql"] {
        sandbox.write(file, sandbox.read(file).split_inclusive('\n').take(12).collect::<String>());
    }
    train(&sandbox, "m", &["en"], &["--set", "aligner=model4"]).ok();
    sandbox.run(&["export", "--model", "m", "--lang", "en", "-o", "en.shrg"], "").ok();
    let query = "answer(dish(contain(ingredientid('saffron'))))";
    let ours = sandbox.run(
        &[
            "generate",
            "--model",
            "m",
            "--lang",
            "en",
            "--tokenized",
            "-k",
            "1000",
            "--search",
            "rerank",
            "--format",
            "json",
            query,
        ],
        "",
    );
    let graph = sandbox.run(&["convert", "--to", "bolinas", query], "").ok();
    let theirs = sandbox.run(
        &[
            "grammar",
            "run",
            "en.shrg",
            "--input-side",
            "1",
            "--output-side",
            "2",
            "-k",
            "1000",
            "--format",
            "json",
        ],
        graph,
    );
    let strings = |run: Run, key: &str| -> std::collections::BTreeSet<String> {
        run.json()[0]["candidates"]
            .as_array()
            .unwrap()
            .iter()
            .map(|c| c[key].as_str().unwrap().to_owned())
            .collect()
    };
    let ours = strings(ours, "text");
    assert!(ours.contains("which dishes contain saffron"));
    assert_eq!(ours, strings(theirs, "value"));
}

#[test]
fn the_tutorial_runs_as_written() {
    let sandbox = kitchen();
    let page = std::fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    let sessions = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut commands = 0;
    for exchange in sessions.flat_map(|session| session.split("$ semtrans ").skip(1)) {
        let exchange = exchange.replace("\\\n", "");
        let (command, expected) = exchange.split_once('\n').unwrap();
        let words = command.split('"').enumerate().flat_map(|(index, part)| match index % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        let Run { status, stdout, stderr } = sandbox.run(&words.collect::<Vec<_>>(), "");
        assert_eq!((status, (stderr + &stdout).as_str()), (0, expected), "{command}");
        commands += 1;
    }
    assert!(commands >= 5);
}
