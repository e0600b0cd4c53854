//! The binaries were made by KenLM's `build_binary`, on a little-endian 64-bit machine:
//!
//! ```sh
//! semtrans lm train --order 3 -i otters.txt -o otters.arpa
//! build_binary probing otters.arpa probing.bin
//! build_binary trie otters.arpa trie.bin
//! ```

use std::path::{Path, PathBuf};

use semtrans_ngram::Scorer;
use semtrans_text::InputError;

use crate::{arpa_text, count};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn open(content: impl AsRef<[u8]>) -> Result<Scorer, InputError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    Scorer::open(file.path(), "utf-8".parse().unwrap())
}

#[test]
fn a_binary_scores_as_the_model_that_it_was_built_from() {
    let text = std::fs::read_to_string(fixture("otters.txt")).unwrap();
    let sentences: Vec<Vec<_>> =
        text.lines().map(|s| s.split(' ').map(Into::into).collect()).collect();
    let ours = open(arpa_text(count(3, &sentences))).unwrap();
    for name in ["probing.bin", "trie.bin"] {
        let theirs = open(std::fs::read(fixture(name)).unwrap()).unwrap();
        for line in text.lines().chain(["", "the lynx crosses 河 in the ferry", "a\0b otter"]) {
            let (ours, theirs) = (ours.score(line), theirs.score(line));
            assert_eq!((ours.words, ours.unknown), (theirs.words, theirs.unknown));
            assert!((ours.log_probability - theirs.log_probability).abs() < 1e-4, "{line}");
        }
    }
}

#[test]
fn a_binary_that_is_cut_off_is_refused_in_plain_words() {
    let bytes = std::fs::read(fixture("probing.bin")).unwrap();
    for length in [10, 100, bytes.len() / 2] {
        let message = open(&bytes[..length]).err().unwrap().to_string();
        assert!(message.contains("cannot load") && !message.contains(".cc"), "{message}");
    }
}
