//! Scoring lines of text with a model file of any supported kind.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use semtrans_text::{Encoding, InputError, Lines};

use crate::short_words::ShortWords;
use crate::{NgramModel, SentenceScore, WordId};

const KENLM_MAGIC: &[u8] = b"mmap lm ";

pub struct Scorer(Backend);

enum Backend {
    Own(Box<NgramModel>, ShortWords),
    #[cfg(feature = "kenlm")]
    Kenlm(crate::kenlm::Binary),
}

impl Scorer {
    /// Opens an ARPA file or a KenLM binary, whichever its content shows.
    pub fn open(path: &Path, encoding: Encoding) -> Result<Self, InputError> {
        if !is_kenlm_binary(path) {
            let model = NgramModel::read_arpa(Lines::open(path, encoding)?)?;
            let short = ShortWords::new(&model.vocabulary);
            return Ok(Self(Backend::Own(model.into(), short)));
        }
        #[cfg(feature = "kenlm")]
        return Ok(Self(Backend::Kenlm(crate::kenlm::Binary::open(path)?)));
        #[cfg(not(feature = "kenlm"))]
        Err(InputError::new(
            path.display(),
            "this is a KenLM binary; use the ARPA file that it was built from, or install \
             semtrans with '--features kenlm'",
        ))
    }

    /// The line's words are split at white space. It may bring its own `<s>` and `</s>`.
    pub fn score(&self, line: &str) -> SentenceScore {
        let line = without_markers(line.trim());
        // The same words either way, but the first is faster.
        if !may_have_rare_space(line) {
            self.score_words(line.split_ascii_whitespace())
        } else {
            self.score_words(line.split_whitespace())
        }
    }

    fn score_words<'a>(&self, words: impl Iterator<Item = &'a str>) -> SentenceScore {
        match &self.0 {
            Backend::Own(model, short) => {
                // Looking all words up first lets the waits for memory overlap.
                let mut ids = Vec::with_capacity(64);
                ids.extend(words.map(|word| short.get(word).unwrap_or_else(|| model.word(word))));
                SentenceScore {
                    words: ids.len(),
                    unknown: ids.iter().filter(|&&word| word == WordId::UNKNOWN).count(),
                    log_probability: model.score_sentence(ids),
                }
            }
            #[cfg(feature = "kenlm")]
            Backend::Kenlm(binary) => binary.score(words),
        }
    }
}

/// Whether any byte could start white space that `split_ascii_whitespace` misses.
fn may_have_rare_space(line: &str) -> bool {
    // Without an early exit, the loop is vectorised.
    line.bytes().fold(false, |found, byte| found | matches!(byte, 0x0B | 0xC2 | 0xE1..=0xE3))
}

fn without_markers(line: &str) -> &str {
    let space = char::is_whitespace;
    let line = line.strip_prefix("<s>").filter(|rest| rest.starts_with(space)).unwrap_or(line);
    line.strip_suffix("</s>").filter(|rest| rest.ends_with(space)).unwrap_or(line)
}

/// A pipe is not looked into, since that would use up its first bytes.
fn is_kenlm_binary(path: &Path) -> bool {
    let mut start = [0; KENLM_MAGIC.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == KENLM_MAGIC
}
