//! Full disks and closed pipes.

#![cfg(unix)]

use std::io::Write;

use crate::support::{Run, Sandbox, repository};

/// Makes a write fail once its file has 8 blocks.
pub const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 8";

/// Runs a command, on two threads, in a shell that `limits` has set up. A signal gives a status
/// above 128.
pub fn confined(sandbox: &Sandbox, limits: &str, command: &str, stdin: &str) -> Run {
    sandbox.write("stdin", stdin);
    let script = format!("{limits}; \"$0\" --threads 2 {command} <stdin; exit $?");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_semtrans")]).current_dir(sandbox.path(""));
    let output = shell.output().unwrap();
    Run {
        status: output.status.code().unwrap(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

#[test]
fn a_full_disk_is_reported_and_leaves_the_old_output() {
    let sandbox = Sandbox::new();
    let terms: String = (0..9000).map(|number| format!("f(a{number})\n")).collect();
    for name in ["out", "out.gz"] {
        sandbox.write(name, "old");
        let message = confined(&sandbox, FULL_DISK, &format!("convert -o {name}"), &terms).error();
        assert!(message.starts_with(&format!("error: {name}: ")), "{message}");
        assert_eq!(sandbox.read(name), "old");
    }
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 3);
    confined(&sandbox, FULL_DISK, "convert >redirected", &terms).error();
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "a b c d\n");
    let (grammar, bank) = (repository("examples/grammars/chain.hrg"), "1\ta\ta\tX\t+\t-\n");
    let model = repository("tests/fixtures/sdp/model");
    let calls: [(&[&str], &str); 11] = [
        (&["convert"], "f(a)\n"),
        (&["parse", "--lang", "en"], "Which states?\n"),
        (&["align", "--graphs", "-", "--text", "text"], "f(a)\n"),
        (&["grammar", "run", &grammar], "(. :next .)\n"),
        (&["grammar", "normalise", &grammar], ""),
        (&["sdp", "parse", "--model", &model], bank),
        (&["sdp", "analyze"], bank),
        (&["score", "bleu", "--ref", "text"], "a b c d\n"),
        (&["lm", "train"], "a b\n"),
        (&["info"], ""),
        (&["completions", "zsh"], ""),
    ];
    for (arguments, input) in calls {
        let (_, closed) = std::io::pipe().map(|(reader, writer)| (drop(reader), writer)).unwrap();
        let mut child = sandbox.command(arguments).arg("-q").stdout(closed).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert!(ended.status.success() && ended.stderr.is_empty(), "{arguments:?}: {ended:?}");
    }
}
