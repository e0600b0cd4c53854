//! Models whose analysers and generators come from different systems, and from different formats.

use crate::support::{Run, Sandbox, repository};

const SENTENCE: &str = "The otter wanted to dive.";

fn run(sandbox: &Sandbox, command: &str, input: &str) -> Run {
    sandbox.run(&Vec::from_iter(command.split(' ')), input)
}

/// Copies a folder of the repository into the sandbox.
fn copy(sandbox: &Sandbox, folder: &str, to: &str) {
    for file in std::fs::read_dir(repository(folder)).unwrap().flatten() {
        let name = format!("{to}/{}", file.file_name().to_str().unwrap());
        std::fs::read(file.path()).into_iter().for_each(|content| sandbox.write(&name, content));
    }
}

fn with_bank() -> Sandbox {
    let sandbox = Sandbox::new();
    copy(&sandbox, "tests/fixtures/sdp", ".");
    sandbox
}

const TRAIN: &str = "train --model m --lang en --graphs bank.sdp";
const ROUND_TRIP: &str = "translate --model m --src en --tgt en";

#[test]
fn a_parser_and_a_generator_of_one_language_translate_together() {
    let sandbox = with_bank();
    run(&sandbox, &format!("{TRAIN} --system sdp"), "").ok();
    assert!(run(&sandbox, ROUND_TRIP, SENTENCE).error().contains("does not generate"));
    assert!(!run(&sandbox, TRAIN, "").stderr.contains("replaced"));

    let graph = run(&sandbox, "parse --model m --lang en", SENTENCE).ok();
    let table = run(&sandbox, "sdp parse --model m", SENTENCE).ok();
    assert_eq!(graph, run(&sandbox, "convert --from sdp --to penman --no-comments", &table).ok());
    let said = run(&sandbox, "generate --model m --lang en --from sdp", &table).ok();
    assert!(said.contains("otter") && said.contains("dive"), "{said}");
    assert_eq!(run(&sandbox, ROUND_TRIP, SENTENCE).ok(), said);

    let result =
        &run(&sandbox, &format!("{ROUND_TRIP} --format json --explain"), SENTENCE).json()[0];
    let confidence = result["candidates"][0]["confidence"].as_f64().unwrap();
    assert!(0.0 < confidence && confidence < 1.0);
    crate::inspect::assert_explains(&result["explanation"]["meanings"][0]);
    let info = &run(&sandbox, "info --model m --format json", "").json()[0]["languages"][0];
    assert_eq!([&info["analyser"], &info["system"]], ["sdp", "hssr"]);

    // A new parser takes the place of the old one alone.
    let config = repository("configs/sdp.toml");
    let again = run(&sandbox, &format!("{TRAIN} --config {config} --set epochs=2"), "");
    assert!(again.stderr.contains("sdp system for this language is replaced"), "{again:?}");
    assert_eq!(std::fs::read_dir(sandbox.path("m")).unwrap().count(), 3);
    run(&sandbox, ROUND_TRIP, SENTENCE).ok();
}

#[test]
fn a_parser_that_was_saved_alone_is_an_analyser_too() {
    let sandbox = with_bank();
    copy(&sandbox, "tests/fixtures/sdp/model", "m");
    assert!(run(&sandbox, "parse --model m --lang en", SENTENCE).ok().contains("otter"));
    run(&sandbox, TRAIN, "").ok();
    assert!(run(&sandbox, ROUND_TRIP, SENTENCE).ok().contains("otter"));
    // Of two languages, it could be either's.
    run(&sandbox, &TRAIN.replace("--lang en", "--lang fr"), "").ok();
    assert!(run(&sandbox, ROUND_TRIP, SENTENCE).error().contains("does not parse"));
}

#[test]
fn stages_that_have_different_kinds_of_graph_are_not_joined() {
    let sandbox = with_bank();
    copy(&sandbox, "tests/fixtures/model-1", "m");
    run(&sandbox, "train --model m --lang otter --graphs bank.sdp --system sdp", "").ok();
    let message = run(&sandbox, "translate --model m --src otter --tgt es", SENTENCE).error();
    assert!(message.contains("dependency graphs") && message.contains("queries"), "{message}");
}

#[test]
fn a_language_trains_into_a_folder_of_format_1_and_changes_nothing_there() {
    let sandbox = Sandbox::new();
    copy(&sandbox, "tests/fixtures/model-1", "m");
    copy(&sandbox, "examples/kitchen", ".");
    let translate = |target: &str| {
        let command = format!("translate --model m --src en --tgt {target} -i test.en");
        run(&sandbox, &format!("{command} --format moses"), "").ok()
    };
    let format = || run(&sandbox, "info --model m --format json", "").json()[0]["format"].clone();
    let before = (translate("es"), format());
    let train = "train --model m --graphs train.funql --text ca=train.es --entities ca=es.tsv";
    run(&sandbox, train, "").ok();
    assert_eq!((translate("es"), before.1, format()), (before.0, 1.into(), 2.into()));
    assert!(translate("ca").contains("¿Qué platos llevan azafrán?"));

    let add = "train --model m --add --graphs train.funql --text es=train.es";
    assert!(run(&sandbox, add, "").error().contains("from format 2 on"));
}

#[test]
fn a_file_of_a_later_kind_or_version_spoils_only_its_own_language() {
    let sandbox = with_bank();
    run(&sandbox, TRAIN, "").ok();
    run(&sandbox, "train --model m --lang otter --graphs bank.sdp --system sdp", "").ok();
    let manifest = sandbox.read("m/manifest.json");
    for (now, later) in [("\"hssr\",", "\"later\","), ("\"version\": 1", "\"version\": 99")] {
        sandbox.write("m/manifest.json", manifest.replacen(now, later, 1));
        let message = run(&sandbox, "generate --model m --lang en", "(a / otter)").error();
        assert!(message.contains("m/en.") && message.contains("upgrade"), "{message}");
        run(&sandbox, "parse --model m --lang otter", SENTENCE).ok();
    }
}
