//! Every command gives the clean file's result for the same text as other programs save it.

use crate::support::{Sandbox, repository};

const SENTENCES: &str = "Welche Flüsse fließen durch Ohio?\nWie groß ist Utah?\n";
const TERMS: &str = "answer(river(loc_2(stateid('süd ohio'))))\nanswer(size(stateid('utah')))\n";
const GQN: &str = "(a :flüsse b :in (c :ohio d))\n";
const TREE: &str = "(NP (JJ große) (NNS Flüsse))\n";
const CONLLU: &str = "# text = große Flüsse\n\
    1\tgroße\tgroß\tADJ\tJJ\t_\t2\tamod\t_\t_\n2\tFlüsse\tFluss\tNOUN\tNNS\t_\t0\troot\t_\t_\n";
const SDP: &str = "#SDP 2015\n#1\n\
    1\tgroße\tgroß\tJJ\t+\t+\t_\t_\n2\tFlüsse\tFluss\tNNS\t-\t-\t_\tARG1\n";
const SHRG: &str = "S -> (. :river :N$) | große N$ ;\nN -> (. :many) | Flüsse ; 0.5\n";
const IRTG: &str = "interpretation de: de.up.ling.irtg.algebra.StringAlgebra\n\
    S! -> r [0.5]\n  [de] *('große', 'Flüsse')\n";
const ARPA: &str =
    "\\data\\\nngram 1=4\n\n\\1-grams:\n-2 <unk>\n-99 <s>\n-1 </s>\n-1 Flüsse\n\n\\end\\\n";

/// A command that reads the file `in`, that file's text, and whether any space may part its words.
const READERS: [(&str, &str, bool); 19] = [
    ("translate --src de --tgt en -i in", SENTENCES, true),
    ("generate --lang en -i in", TERMS, false),
    ("convert -i in", "(f / Fluß :mod (g / groß)\n   :quant 2)\n", true),
    ("convert -i in", "[ TOP: h0 RELS: < [ _fluß_n_1 LBL: h0 ARG0: x1 [ x NUM: pl ] ] > ]\n", true),
    ("convert -i in", CONLLU, false),
    ("convert --from entities --to entities -i in", "süd ohio\tstate\tsouth ohio\n", true),
    ("align --graphs terms --text in --format json", SENTENCES, true),
    ("reshape --graphs in --trees tree --alignments links", GQN, true),
    ("reshape --graphs gqn --trees tree --alignments in", "a:flüsse:b-1 c:ohio:d-0\n", true),
    ("grammar generate in --output-side 2", SHRG, true),
    ("grammar generate in --output-side de", IRTG, true),
    ("grammar run shrg --input-side 2 -i in", "große Flüsse\n", true),
    ("grammar phrases --trees in --dependencies conllu", TREE, true),
    ("sdp parse --model saved -i in", SENTENCES, true),
    ("sdp approximate -i in", SDP, false),
    ("lm train -i in", SENTENCES, true),
    ("lm score --lm in -i sentences", ARPA, false),
    ("score chrf --ref in -i sentences", SENTENCES, true),
    ("score smatch --ref in -i terms", TERMS, false),
];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let names = ["sentences", "terms", "gqn", "tree", "conllu", "shrg", "links"];
    let texts = [SENTENCES, TERMS, GQN, TREE, CONLLU, SHRG, "a:flüsse:b-1\n"];
    names.into_iter().zip(texts).for_each(|(name, text)| sandbox.write(name, text));
    let model = std::fs::read(repository("tests/fixtures/sdp/model/sdp.model")).unwrap();
    sandbox.write("saved/sdp.model", model);
    sandbox
}

#[test]
fn marks_line_ends_accents_and_spaces_change_nothing() {
    let sandbox = sandbox();
    for (command, text, has_free_spaces) in READERS {
        let run = |bytes: Vec<u8>| {
            sandbox.write("in", bytes);
            let run = sandbox.run(&Vec::from_iter(command.split(' ')), "");
            assert_eq!(run.status, 0, "{command}: {}", run.stderr);
            run.stdout
        };
        let windows = format!("\u{feff}{}", text.replace('\n', " \t\r\n"));
        let mac = text.trim_end().replace('\n', "\r").replace('ü', "u\u{308}");
        let mut savings = vec![
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.into_bytes(),
            mac.into_bytes(),
        ];
        let spaces = ["\u{a0}", "\u{3000}"].into_iter().filter(|_| has_free_spaces);
        savings.extend(spaces.map(|space| text.replace(' ', space).into_bytes()));
        let clean = run(text.into());
        for (number, bytes) in savings.into_iter().enumerate() {
            assert_eq!(run(bytes), clean, "{command}, saving {number}");
        }
    }
}

#[test]
fn a_legacy_encoding_is_refused_until_it_is_named() {
    let sandbox = sandbox();
    for (command, text, _) in READERS {
        let mut arguments = Vec::from_iter(command.split(' '));
        sandbox.write("in", text);
        let clean = sandbox.run(&arguments, "").ok();
        sandbox.write("in", Vec::from_iter(text.chars().map(|c| u8::try_from(c).unwrap())));
        let refusal = sandbox.run(&arguments, "");
        assert!(
            refusal.status == 1 && refusal.stderr.contains("--encoding"),
            "{command}: {refusal:?}"
        );

        // The option holds for all files, except those that say what they are.
        for name in arguments.iter().filter(|&&name| name != "in" && sandbox.path(name).is_file()) {
            sandbox.write(name, format!("\u{feff}{}", sandbox.read(name)));
        }
        arguments.extend(["--encoding", "Windows-1252"]);
        assert_eq!(sandbox.run(&arguments, "").ok(), clean, "{command}");
    }
}

#[test]
fn curly_quotes_are_read_as_straight_ones() {
    let sandbox = sandbox();
    for (command, straight, curly) in [
        ("convert", "f(stateid('ohio'))", "f(stateid(‘ohio’))"),
        ("convert", "answer(A,const(A,stateid('o a')))", "answer(A,const(A,stateid(‘o a’)))"),
        ("convert --to bolinas", "(s / state :name \"o a\")", "(s / state :name “o a”)"),
        ("convert --to bolinas", "(s / state :name \"o (a\")", "(s / state :name “o (a”)"),
        ("convert", "dmrs { 1 [named(\"O A\")]; }", "dmrs { 1 [named(“O A”)]; }"),
        (
            "convert",
            "[ RELS: < [ \"named_rel\" LBL: h1 CARG: \"Kim\" ] > ]",
            "[ RELS: < [ “named_rel” LBL: h1 CARG: “Kim” ] > ]",
        ),
        ("convert", "(x / named :carg \"Kim\" :A-EQ x)", "(x / named :carg “Kim” :A-EQ x)"),
        ("convert --from entities --to entities", "\"o, a\";state;oa", "“o, a”;state;oa"),
        ("parse --lang en", "What's Ohio's capital?", "What’s Ohio’s capital?"),
    ] {
        let run = |text| sandbox.run(&Vec::from_iter(command.split(' ')), text).ok();
        assert_eq!(run(curly), run(straight));
    }
}
