//! `semtrans convert`.

use std::io::{BufRead, BufReader, Write};

use crate::support::{Sandbox, data, semtrans};

const TERM: &str = "answer(lake(loc_2(stateid('new york'))))";
const QUERY: &str = "answer(A,(lake(A),loc(A,B),const(B,stateid('new york'))))";

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

#[test]
fn a_query_passes_through_every_notation() {
    let mut text = format!("{TERM}\n\n{TERM}\n{TERM}\n");
    for format in ["prolog", "gqn", "penman", "bolinas", "prolog"] {
        text = semtrans(&["convert", "--to", format], text).ok();
    }
    assert_eq!(text, format!("{QUERY}\n\n{QUERY}\n{QUERY}\n"));
    assert_eq!(semtrans(&["convert", "--to", "FunQL", QUERY], "").ok(), format!("{TERM}\n"));
}

#[test]
fn a_bad_item_is_named_and_leaves_its_line_empty() {
    let sandbox = Sandbox::new();
    sandbox.write("in.funql", "f(a)\nf(a))\ng(b)\n");
    let message = sandbox.run(&words("convert -q -i in.funql --to funql -o out"), "").error();
    assert!(message.contains("1 of 3") && message.contains("in.funql:2:5"), "{message}");
    assert_eq!(sandbox.read("out"), "f(a)\n\ng(b)\n");

    sandbox.run(&words("convert -i in.funql -o ./in.funql"), "").error();
    assert_eq!(sandbox.read("in.funql"), "f(a)\nf(a))\ng(b)\n");
}

#[test]
fn order_holds_on_several_threads() {
    let terms: String = (0..3000).map(|number| format!("f({number})\n")).collect();
    assert_eq!(semtrans(&words("convert --threads 4 --to funql"), &terms).ok(), terms);
}

#[test]
fn one_line_gets_its_answer_before_the_next_is_sent() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(&words("convert --to funql")).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut answers = BufReader::new(output).lines();
    for concept in ["otter", "pike"] {
        writeln!(input, "(x / {concept})").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), concept);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn penman_keeps_its_comments_unless_told_not_to() {
    let bank = "# ::snt Otters swim.\n(q / swim~e.1\n      :ARG0 (z / otter))\n\n";
    let line = "(q / swim~e.1 :ARG0 (z / otter))\n";
    let convert = |options| semtrans(&words(&format!("convert {options}")), bank).ok();
    assert_eq!(convert("--indent"), bank);
    assert_eq!(convert("--to penman"), format!("# ::snt Otters swim.\n{line}\n"));
    assert_eq!(convert("--no-comments"), line);
    assert_eq!(convert("--to text"), "Otters swim.\n");
}

#[test]
fn a_dependency_tree_becomes_a_4lang_graph() {
    let tree =
        "1\tbig\tbig\tADJ\tJJ\t_\t2\tamod\t_\t_\n2\totter\totter\tNOUN\tNN\t_\t0\troot\t_\t_\n";
    assert_eq!(semtrans(&words("convert --to 4lang"), tree).ok(), "(o / otter :0 (b / big))\n");
    assert!(semtrans(&["convert", "--to", "4lang", TERM], "").error().contains("CoNLL-U"));
}

const CORPUS: &str = "<examples>
<example id='4'><nl lang='en'>Lakes &amp; ponds ?</nl><nl lang='zh'>\u{feff}湖</nl>
<syn lang='en'>(NP (NNS Lakes))</syn><mrl lang='geo-funql'>answer(lake(all))</mrl></example>
<example id='9'><nl lang='en'>Erie</nl><nl lang='en'>Lake Erie</nl><mrl lang='geo-funql'>'erie'</mrl>
<mrl-parse><node id='0'> *n:LakeName -> ({ ' erie ' }) </node></mrl-parse></example>
</examples>";

#[test]
fn a_corpus_gives_what_training_needs() {
    let sandbox = Sandbox::new();
    sandbox.write("c.xml", CORPUS);
    sandbox.write("both", "9\r\n4\r\n");
    sandbox.write("one", "4\n");
    sandbox.write("wrong", "4\n5\n");
    let run = |options| sandbox.run(&words(&format!("convert -i c.xml {options}")), "");
    assert_eq!(run("--ids both --to text --normalize").ok(), "erie\nlakes & ponds\n");
    assert_eq!(run("--ids one --to text --lang ZH-cn").ok(), "湖\n");
    assert_eq!(run("--ids one --to prolog").ok(), "answer(A,lake(A))\n");
    assert_eq!(run("--ids one --to ptb --normalize").ok(), "(NP (NNS lakes))\n");
    assert_eq!(run("--to entities").ok(), "Erie\tlake\terie\nLake Erie\tlake\terie\n");
    assert!(run("--to text --lang zh").error().contains("c.xml:4: the item has no text in 'zh'"));
    assert!(run("--ids wrong").error().contains("wrong:2"));

    sandbox.write("c.xml", &CORPUS[..CORPUS.find("<example id='9'").unwrap()]);
    assert!(run("--to funql").error().contains("ends before"));
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn the_published_geoquery_files_give_the_standard_ones() {
    let path = |name: &str| data(&format!("geoquery/{name}"));
    let check = |input: &str, options: &[&str], expected: &str| {
        let input = path(&format!("upstream/{input}"));
        let output = semtrans(&[&["convert", "-i", &input], options].concat(), "").ok();
        let file = std::fs::read_to_string(path(expected)).unwrap();
        // A few queries have stray spaces.
        assert!(output.replace(", ", ",") == file.replace(", ", ","), "{input}: {expected}");
    };
    let xml = "smt-semparse/data/geo/corpus-true.xml";
    for split in ["train", "test"] {
        let ids = path(&format!("upstream/smt-semparse/data/geo/split880/fold-0-{split}.ids"));
        for format in ["funql", "prolog"] {
            check(xml, &["--ids", &ids, "--to", format], &format!("standard/{split}.{format}"));
        }
        for language in ["en", "zh", "de", "el", "th"] {
            let options = ["--ids", &ids, "--to", "text", "--lang", language, "--normalize"];
            check(xml, &options, &format!("standard/{split}.{language}"));
        }
        let (blocks, options) = ("statnlp/geoFunql-zh.corpus", ["--ids", &ids, "--to", "text"]);
        check(blocks, &options, &format!("standard/{split}.zh"));
    }
    for language in ["en", "zh", "de", "el", "th"] {
        let names = format!("statnlp/geoFunql-{language}.init.corpus");
        check(&names, &["--to", "entities"], &format!("entities/{language}.tsv"));
    }
    let clauses = path("upstream/geoquery-src/data/geoqueries880");
    assert_eq!(semtrans(&["convert", "-i", &clauses, "--to", "gqn"], "").ok().lines().count(), 880);
}
