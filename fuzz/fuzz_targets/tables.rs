//! The readers of lists and tables that go with graphs.

#![no_main]

use semtrans_formats::delphin::{Profile, udf, visible_characters};
use semtrans_formats::{bank, corpus, entities, gqn};
use semtrans_fuzz::{cut, lines, written};
use semtrans_irtg::noun_phrases::{read_treebank, write_corpus, write_grammar};
use semtrans_irtg::{Grammar, Options};
use semtrans_sdp::{Clusters, Companion};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((kind, files)) = cut(input) else { return };
    match (kind, &files[..]) {
        ("entities", [list]) => entity_list(list),
        ("ids", [list]) => drop(corpus::read_ids(lines(list))),
        ("alignment", [graph, links]) => drop(gqn::parse_alignment(graph, links)),
        ("clusters", [list]) => drop(Clusters::read(lines(list))),
        ("companion", [parses]) => Companion::read(lines(parses)).for_each(drop),
        ("tokens", [text]) => tokens(text),
        ("derivation", [text]) => derivation(text),
        ("profile", _) => profile(&files),
        ("treebank", [trees, dependencies]) => treebank(trees, dependencies),
        _ => {}
    }
});

fn entity_list(text: &str) {
    let Ok(list) = entities::read(lines(text)) else { return };
    let tidy: String = list.iter().map(|entity| entities::write(entity).unwrap() + "\n").collect();
    let read = entities::read(lines(&tidy)).unwrap_or_else(|error| panic!("{error}\n{tidy}"));
    assert_eq!(read.len(), list.len(), "{tidy}");
}

fn tokens(text: &str) {
    let mut lines = lines(text);
    if let Some(format) = bank::Format::sniff(&mut lines) {
        format.tokens(lines).for_each(drop);
    }
}

fn derivation(text: &str) {
    let Ok(derivation) = udf::parse(text) else { return };
    let Ok(text) = udf::write(&derivation);
    assert_eq!(udf::write(&udf::parse(&text).unwrap()), Ok(text));
}

fn profile(tables: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    for (name, table) in ["relations", "item", "parse", "result", "preference"].iter().zip(tables) {
        std::fs::write(folder.path().join(name), table).unwrap();
    }
    let Ok(profile) = Profile::open(folder.path(), Default::default()) else { return };
    for item in profile.flatten() {
        assert_eq!(visible_characters(&item.input).len(), item.input.chars().count());
    }
}

fn treebank(trees: &str, dependencies: &str) {
    let Ok(treebank) = read_treebank(lines(trees), lines(dependencies)) else { return };
    written(|out| write_corpus(&treebank, out));
    let mut rules = 0;
    let grammar = written(|out| write_grammar(&treebank, out).map(|count| rules = count));
    if let (1.., Err(mistakes)) = (rules, Grammar::load(lines(&grammar), &Options::default())) {
        panic!("{mistakes}\n{grammar}");
    }
}
