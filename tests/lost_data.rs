//! No command costs the user a file, or a line of one.

#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::faults::confined;
use crate::support::{Run, Sandbox, repository};

fn run(sandbox: &Sandbox, command: &str) -> Run {
    sandbox.run(&Vec::from_iter(command.split(' ')), "")
}

/// Runs the command in a shell, so that it can redirect its streams.
fn shell(sandbox: &Sandbox, command: &str) -> Run {
    confined(sandbox, ":", &format!("{command}; exit $?; :"), "")
}

fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap();
}

/// Four examples in two languages.
fn lamps() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.funql", "on(lamp)\noff(lamp)\non(fan)\noff(fan)\n");
    sandbox.write("en", "lamp on\nlamp off\nfan on\nfan off\n");
    sandbox.write("de", "lampe an\nlampe aus\nlüfter an\nlüfter aus\n");
    sandbox
}

const TRAIN: &str = "train --graphs g.funql --text en=en --text de=de --model";

#[test]
fn training_removes_only_the_files_that_the_old_manifest_named() {
    let sandbox = lamps();
    let others =
        ["backup.20241224.bin", ".partial-download", "en.0badf00d.bin", "en_de.00000000.bin"];
    others.iter().for_each(|name| sandbox.write(name, "mine"));
    let count = || fs::read_dir(sandbox.path("")).unwrap().count();
    run(&sandbox, &format!("{TRAIN} .")).ok();
    let (before, manifest) = (count(), sandbox.read("manifest.json"));
    run(&sandbox, &format!("{TRAIN} . --set seed=2")).ok();
    assert_ne!(sandbox.read("manifest.json"), manifest);
    assert_eq!(count(), before);
    others.iter().for_each(|name| assert_eq!(sandbox.read(name), "mine"));
}

#[test]
fn a_file_is_replaced_by_its_own_results_only_if_every_item_has_one() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "a b\n");
    run(&sandbox, "lm train -i text -o lm").ok();
    let (sentence, term) = ("How big is Texas?\n", "answer(size(stateid('utah')))\n");
    let grammar = format!("grammar run {}", repository("examples/grammars/chain.hrg"));
    let parser = format!("sdp parse --model {}", repository("tests/fixtures/sdp/model"));
    let long = "otter ".repeat(600);
    let cases: [(&str, &str, &[u8]); 10] = [
        ("translate --src en --tgt de", sentence, b"\xff\xfe\xfd"),
        ("translate --src en --tgt de", sentence, b"zorb blick"),
        ("parse --lang en", sentence, long.as_bytes()),
        ("generate --lang en", term, b"answer(state("),
        ("generate --lang en", term, b"\xff"),
        ("convert", term, b"answer(state("),
        ("lm score --lm lm", sentence, b"\xff"),
        (&grammar, "(. :next .)\n", b"(. :other .)"),
        (&parser, sentence, b"\xff"),
        (&parser, sentence, long.as_bytes()),
    ];
    symlink("a", sandbox.path("link")).unwrap();
    for (command, good, bad) in cases {
        let content = [good.as_bytes(), bad, b"\n"].concat();
        for streams in ["-i a -o a", "-o a <a", "-i link -o ./a"] {
            sandbox.write("a", &content);
            let message = shell(&sandbox, &format!("{command} {streams}")).error();
            assert!(message.contains("left as it was"), "{command} {streams}: {message}");
            assert_eq!(fs::read(sandbox.path("a")).unwrap(), content, "{command} {streams}");
        }
        sandbox.write("a", good);
        let expected = shell(&sandbox, &format!("{command} -i a")).ok();
        shell(&sandbox, &format!("{command} -i a -o a")).ok();
        assert_eq!(sandbox.read("a"), expected, "{command}");
    }
}

#[test]
fn a_stream_that_is_named_as_the_output_is_appended_to() {
    let sandbox = Sandbox::new();
    symlink("/dev/stdout", sandbox.path("link")).unwrap();
    for streams in ["/dev/stdout >>log", "/dev/stderr 2>>log", "/dev/fd/3 3>>log", "link >>log"] {
        sandbox.write("log", "old\n");
        shell(&sandbox, &format!("convert --to funql 'f(a)' -o {streams}")).ok();
        assert_eq!(sandbox.read("log"), "old\nf(a)\n", "{streams}");
    }
}

#[test]
fn an_output_keeps_its_mode_and_its_links() {
    let sandbox = Sandbox::new();
    let convert = |name: &str| run(&sandbox, &format!("convert --to funql f(a) -o {name}"));
    for mode in [0o600, 0o755, 0o666] {
        sandbox.write("out", "old");
        set_mode(&sandbox, "out", mode);
        convert("out").ok();
        assert_eq!(sandbox.path("out").metadata().unwrap().permissions().mode() & 0o777, mode);
    }
    sandbox.write("locked", "old");
    set_mode(&sandbox, "locked", 0o444);
    assert!(convert("locked").error().contains("locked: it is read-only"));
    assert_eq!(sandbox.read("locked"), "old");

    sandbox.write("folder/other", "");
    symlink("new", sandbox.path("folder/dangling")).unwrap();
    convert("folder/dangling").ok();
    assert!(sandbox.path("folder/dangling").is_symlink());
    assert_eq!(sandbox.read("folder/new"), "f(a)\n");
    symlink("loop", sandbox.path("loop")).unwrap();
    assert!(convert("loop").error().starts_with("error: loop: "));
}

fn parse(sandbox: &Sandbox, sentence: &str) -> String {
    sandbox.run(&["parse", "--model", "m", "--lang", "de", "--to", "funql", sentence], "").ok()
}

#[test]
fn examples_are_replaced_only_with_a_warning_and_can_be_added_to() {
    let sandbox = lamps();
    sandbox.write("more.funql", "on(radio)\n");
    sandbox.write("more.de", "radio an\n");
    run(&sandbox, &format!("{TRAIN} m")).ok();
    assert!(!run(&sandbox, &format!("{TRAIN} m --set seed=2")).stderr.contains("warning"));

    let more = "train --model m --graphs more.funql --text de=more.de";
    assert!(!run(&sandbox, &format!("{more} --add")).stderr.contains("warning"));
    assert_eq!(
        [parse(&sandbox, "radio an"), parse(&sandbox, "lampe aus")],
        ["on(radio)\n", "off(lamp)\n"]
    );
    let info = &run(&sandbox, "info --model m --format json").json()[0]["languages"];
    assert_eq!([&info[0]["sizes"]["sentences"], &info[1]["sizes"]["sentences"]], [5, 4]);
    assert_eq!(info[0]["parallel_with"][0], "en");
    assert!(info[0]["recipe"].as_str().unwrap().contains("seed = 2"));

    let warning = run(&sandbox, more).stderr;
    assert!(warning.contains("5 examples are replaced") && warning.contains("--add"), "{warning}");
}

#[test]
fn a_folder_that_cannot_take_a_model_is_refused_before_training() {
    let sandbox = lamps();
    let manifests = [
        ("web", r#"{"name": "app", "icons": []}"#),
        ("list", "[]"),
        ("pack", r#"{"format": 7, "files": []}"#),
        ("text", "name: app"),
    ];
    manifests.iter().for_each(|(name, text)| sandbox.write(&format!("{name}/manifest.json"), text));
    sandbox.write("locked/file", "");
    set_mode(&sandbox, "locked", 0o555);
    let foreign = manifests.map(|(name, _)| (name, "another program"));
    let unfit = [("locked", "read-only"), ("locked/new", "read-only"), ("en/new", "not a folder")];
    for (folder, cause) in foreign.into_iter().chain(unfit) {
        let message = run(&sandbox, &format!("{TRAIN} {folder}")).error();
        assert!(message.contains(cause) && message.lines().count() == 1, "{message}");
        assert!(!message.contains("is damaged"), "{message}");
    }
    let bank = repository("tests/fixtures/sdp/bank.sdp");
    let message = run(&sandbox, &format!("sdp train -i {bank} --model locked")).error();
    assert!(message.contains("read-only") && message.lines().count() == 1, "{message}");
    set_mode(&sandbox, "locked", 0o755);
    for (name, text) in manifests {
        assert_eq!(sandbox.read(&format!("{name}/manifest.json")), text);
    }
}
