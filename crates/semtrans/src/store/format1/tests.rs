use std::path::Path;

use semtrans_sections::{Damage, Sections};

use super::{bridge, language, parser};

type Convert = fn(&[u8]) -> Result<Vec<u8>, Damage>;

/// The signature, version and checksum.
const PARSER_HEADER: usize = 21;

fn fixture(name: &str) -> Vec<u8> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    std::fs::read(root.join("tests/fixtures").join(name)).unwrap()
}

/// A file of each layout, with one of the sections that come last in it.
fn files() -> [(Vec<u8>, Convert, &'static str); 6] {
    let sections: Convert = |content| Ok(language(content)?.1);
    [
        (fixture("model-1/en.1b3bc0b8.bin"), sections, "generation.settings"),
        (fixture("model-1/en_es.b04af510.bin"), bridge, "ranking_weights"),
        (fixture("treebank/model-1/en-hssr.973ec43e.bin"), sections, "articles"),
        (fixture("treebank/model-1/en-dmrs.6adc49f4.bin"), sections, "lm"),
        (fixture("treebank/model-1/en-pshrg.3c9f2cc4.bin"), sections, "orthography"),
        (fixture("sdp/model/sdp.model").split_off(PARSER_HEADER), parser, "lemmatiser"),
    ]
}

#[test]
fn a_file_converts_only_at_its_own_length() {
    for (content, convert, section) in files() {
        assert!(Sections::new(convert(&content).unwrap()).unwrap().has(section));
        assert!(convert(&[&content[..], &[0]].concat()).is_err(), "{section}");
        let mut lengths = (0..content.len()).rev().step_by(997);
        assert!(lengths.all(|length| convert(&content[..length]).is_err()), "{section}");
    }
}

#[test]
fn a_forged_length_is_refused_or_gives_sections() {
    const HUGE: [u8; 10] = [255, 255, 255, 255, 255, 255, 255, 255, 255, 1];
    for (content, convert, _) in files() {
        let mut refused = 0;
        for at in (0..40).chain((0..content.len()).step_by(499)) {
            match convert(&[&content[..at], &HUGE, &content[at + 1..]].concat()) {
                Ok(sections) => assert!(Sections::new(sections).is_ok()),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 20, "{refused}");
    }
}
