use std::io::{self, Write};

use rayon::prelude::*;

use crate::Ngrams;
use crate::ngrams::Ngram;

/// Lines are formatted in parallel, so many at a time.
const BATCH: usize = 1 << 16;
const CHUNK: usize = 1 << 11;

impl Ngrams {
    pub fn write_arpa(&self, out: &mut dyn Write) -> io::Result<()> {
        self.vocabulary.check_writable()?;
        writeln!(out, "\\data\\")?;
        for (order, ngrams) in (1..).zip(&self.levels) {
            writeln!(out, "ngram {order}={}", ngrams.len())?;
        }
        for (level, ngrams) in self.levels.iter().enumerate() {
            writeln!(out, "\n\\{}-grams:", level + 1)?;
            for batch in ngrams.chunks(BATCH) {
                let chunks = batch.par_chunks(CHUNK).map(|chunk| self.lines(level, chunk));
                let chunks = chunks.collect::<io::Result<Vec<_>>>()?;
                chunks.iter().try_for_each(|lines| out.write_all(lines))?;
            }
        }
        writeln!(out, "\n\\end\\")
    }

    fn lines(&self, level: usize, ngrams: &[Ngram]) -> io::Result<Vec<u8>> {
        let mut lines = Vec::new();
        for ngram in ngrams {
            write!(lines, "{}\t", ngram.log_probability)?;
            self.spell(level, ngram, &mut lines);
            if level + 1 < self.levels.len() {
                write!(lines, "\t{}", ngram.log_backoff)?;
            }
            lines.push(b'\n');
        }
        Ok(lines)
    }

    fn spell(&self, level: usize, ngram: &Ngram, text: &mut Vec<u8>) {
        if let Some(below) = level.checked_sub(1) {
            self.spell(below, &self.levels[below][ngram.prefix as usize], text);
            text.push(b' ');
        }
        text.extend(self.vocabulary.text(ngram.word).as_bytes());
    }
}
