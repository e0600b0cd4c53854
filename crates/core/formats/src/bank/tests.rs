use std::path::Path;

use semtrans_text::{Encoding, Lines};

use super::{conllu, mrp, sdp};

/// Tables are easier to read with spaces; `~` stands for a real space.
fn table(text: &str) -> String {
    let row = |line: &str| match line.trim() {
        comment if comment.starts_with('#') => comment.to_owned(),
        columns => columns.replace(' ', "\t").replace('~', " "),
    };
    text.trim().lines().map(row).collect::<Vec<_>>().join("\n")
}

fn gapped() -> String {
    table(
        "# sent_id = s1
         1-2 Ann's _ _ _ _ _ _ _ _
         1 Ann Ann PROPN NNP Number=Sing 3 nsubj 3:nsubj _
         2 's be AUX VBZ _ 3 aux 3:aux _
         3 going go VERB VBG _ 0 root 0:root SpaceAfter=No
         4 , , PUNCT , _ 5 punct 4.1:punct _
         4.1 going go VERB VBG _ _ _ 3:conj _
         5 Mary~Jo Mary~Jo PROPN NNP _ 3 conj 3:dep|4.1:nsubj _",
    )
}

fn control() -> String {
    table(
        "#7
         1 # # SYM - - _ ARG1 ARG1
         2 tries try VBZ + + v:e-i-h _ _
         3 to _ TO - - _ _ _
         4 \"go\\ go VB - + v:e-i ARG2 _",
    )
}

#[test]
fn ranges_empty_nodes_and_spaces_in_forms_survive() {
    let sentence = conllu::parse(&gapped()).unwrap();
    assert_eq!(conllu::write(&sentence).unwrap(), gapped());
    assert_eq!(sentence.words().count(), 5);
    assert_eq!(sentence.text(), "Ann's going, Mary Jo");
    let labels: Vec<_> = sentence.to_sdp().edges.into_iter().map(|edge| edge.label).collect();
    assert_eq!(labels, ["nsubj", "aux", "conj>punct", "conj>nsubj|dep"]);
    let (graph, positions) = sentence.to_graph();
    assert_eq!(positions, [Some(0), Some(1), Some(2), Some(3), None, Some(4)]);
    assert_eq!(sentence.to_mrp().to_conllu().unwrap().to_graph().0, graph);
}

#[test]
fn an_empty_column_has_no_value() {
    assert_eq!(conllu::parse(&gapped().replace("NNP\t_", "NNP\t")), conllu::parse(&gapped()));
    assert_eq!(sdp::parse(&control().replace("to\t_", "to\t ")), sdp::parse(&control()));
}

#[test]
fn an_sdp_sentence_comes_back_from_every_format() {
    let sentence = sdp::parse(&control()).unwrap();
    assert_eq!(sdp::write(&sentence).unwrap(), control());
    let as_conllu = conllu::write(&sentence.to_conllu()).unwrap();
    assert_eq!(conllu::parse(&as_conllu).unwrap().to_sdp(), sentence);
    let as_mrp = mrp::write(&sentence.to_mrp()).unwrap();
    assert_eq!(mrp::parse(&as_mrp).unwrap().to_sdp().unwrap(), sentence);
    let (graph, positions) = sentence.to_graph();
    assert_eq!(positions, [0, 1, 3]);
    assert!(sdp::Sentence::from_graph(&graph, "7").unwrap().to_graph().0.is_isomorphic(&graph));
}

#[test]
fn a_lost_column_does_not_pass_for_the_older_version() {
    let narrow = table("#2\n1 Go go VB + + _\n2 on on RP - - prt");
    assert_eq!(sdp::parse(&narrow).unwrap().version, sdp::Version::Sdp2014);
    let file = format!("#SDP 2015\n\n{narrow}\n\n{}", control());
    let read: Vec<_> = sdp::read(Lines::from_text("f", file)).collect();
    assert!(read[0].as_ref().unwrap_err().to_string().starts_with("f:4:1: expected 7 columns"));
    assert_eq!(read[1].as_ref().unwrap().line, 7);
}

#[test]
fn faults_are_placed() {
    let error = conllu::parse(&gapped().replace("4.1:punct", "4.2:punct")).unwrap_err();
    assert_eq!(error.to_string(), "line 6, column 25: the sentence has no word 4.2");
    let error = mrp::parse(r#"{"id": "1", "nodes": [{"id": 0}], "tops": [1]}"#).unwrap_err();
    assert!(error.cause.contains("node 1"), "{error}");
    let unanchored = mrp::parse(r#"{"id": 1, "input": "a", "nodes": [{"id": 0}]}"#).unwrap();
    assert!(unanchored.to_sdp().is_err());
}

#[test]
fn damaged_items_are_refused_or_convert_without_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let record = mrp::write(&conllu::parse(&gapped()).unwrap().to_mrp()).unwrap();
    let items = [gapped(), control(), record];
    for _ in 0..20_000 {
        let mut bytes = random.choice(&items).unwrap().clone().into_bytes();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..bytes.len());
            bytes[at] = *random.choice(b"0123459\t\n_+-.:|# ").unwrap();
        }
        let text = String::from_utf8(bytes).unwrap();
        let tables = [
            conllu::parse(&text).ok(),
            sdp::parse(&text).ok().map(|sentence| sentence.to_conllu()),
            mrp::parse(&text).ok().and_then(|record| record.to_conllu().ok()),
        ];
        for sentence in tables.into_iter().flatten() {
            assert!(sentence.to_graph().0.is_well_formed());
            if let Ok(written) = sdp::write(&sentence.to_sdp()) {
                sdp::parse(&written).unwrap();
            }
        }
    }
}

fn data(path: &str) -> Lines {
    let folder = std::env::var("SEMTRANS_DATA").unwrap();
    Lines::open(&Path::new(&folder).join(path), Encoding::default()).unwrap()
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn published_files_are_rewritten_unchanged() {
    for path in ["sdp/wsj-sample/dm.2014.sdp", "sdp/wsj-sample/psd.2015.sdp"] {
        let sentences: Vec<_> = sdp::read(data(path)).map(|read| read.unwrap().item).collect();
        let body: String = sentences.iter().map(|s| sdp::write(s).unwrap() + "\n\n").collect();
        let written = sentences[0].version.header().to_owned() + &body;
        assert_eq!(written.trim_end(), data(path).into_string().unwrap().trim_end());
    }
    let path = "ud/ewt/en_ewt-ud-dev.conllu.gz";
    let rewrite =
        conllu::read(data(path)).map(|s| conllu::write(&s.unwrap().item).unwrap() + "\n\n");
    assert!(rewrite.collect::<String>() == data(path).into_string().unwrap());
    for framework in ["amr", "dm", "eds", "psd", "ucca"] {
        for line in data(&format!("mrp/wsj/{framework}.mrp")).into_texts().unwrap() {
            let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
            assert_eq!(value(&mrp::write(&mrp::parse(&line).unwrap()).unwrap()), value(&line));
        }
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn conversions_agree_with_the_published_banks() {
    let converted = conllu::read(data("ud/ewt/en_ewt-ud-dev.conllu.gz"));
    for (ours, theirs) in converted.zip(sdp::read(data("sdp/ewt-enhanced/dev.sdp.gz"))) {
        let (ours, theirs) = (ours.unwrap().item.to_sdp(), theirs.unwrap().item);
        assert_eq!((ours.tokens, ours.edges), (theirs.tokens, theirs.edges));
    }
    let tables = sdp::read(data("sdp/wsj-sample/dm.2015.sdp"));
    for (record, table) in mrp::read(data("mrp/wsj/dm.mrp")).zip(tables) {
        let (record, table) = (record.unwrap().item, table.unwrap().item);
        assert!(record.to_graph().is_isomorphic(&table.to_graph().0), "{}", record.id);
        assert!(record.to_graph().is_isomorphic(&record.to_sdp().unwrap().to_graph().0));
    }
}
