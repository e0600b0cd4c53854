//! Counts as a file, so that the parts of a text can be counted apart and merged.
//!
//! After the header, each line is a count, a tab and an n-gram. First come the words, with a count
//! of 0, in order of first appearance. Then come the n-grams that are of the full order or begin
//! with `<s>`, from which all others follow. The last line is `end`.

use std::io::{self, Write};

use semtrans_text::{InputError, Lines};

use crate::counts::Counted;
use crate::{Counts, WordId};

const MAGIC: &str = "semtrans n-gram counts, version ";
const VERSION: &str = "1";

impl Counts {
    pub fn write(self, out: &mut dyn Write) -> io::Result<()> {
        self.vocabulary.check_writable()?;
        writeln!(out, "{MAGIC}{VERSION}, order {}", self.order())?;
        let (vocabulary, levels) = self.into_sorted();
        for unigram in &levels[0] {
            writeln!(out, "0\t{}", vocabulary.text(unigram.word))?;
        }
        let mut words = Vec::new();
        for (level, ngrams) in levels.iter().enumerate() {
            for ngram in ngrams.iter().filter(|ngram| ngram.count > 0) {
                spell(&levels[..level], ngram, &mut words);
                if level + 1 == levels.len() || words[0] == WordId::BEGIN {
                    write!(out, "{}", ngram.count)?;
                    for (at, &word) in words.iter().enumerate() {
                        out.write_all(if at == 0 { b"\t" } else { b" " })?;
                        out.write_all(vocabulary.text(word).as_bytes())?;
                    }
                    out.write_all(b"\n")?;
                }
            }
        }
        writeln!(out, "end")
    }

    /// Reads a file of counts, adding it to those of the text before it, if there are any.
    pub fn merge(before: Option<Self>, mut lines: Lines) -> Result<Self, InputError> {
        let name = lines.name().to_owned();
        let header = lines.next().transpose()?.map(|line| line.text).unwrap_or_default();
        let started = Self::start(before, header.trim_end());
        let mut counts = started.map_err(|cause| InputError::on_line(&name, 1, cause))?;
        let old_sizes: Vec<_> = counts.levels.iter().map(Vec::len).collect();
        let (mut ended, mut words) = (false, Vec::new());
        for line in lines {
            let line = line?;
            let read = match line.text.trim() {
                "" => Ok(()),
                _ if ended => Err("text follows 'end'; name each file of counts apart".into()),
                "end" => {
                    ended = true;
                    Ok(())
                }
                text => counts.read_line(text, &mut words),
            };
            read.map_err(|cause| InputError::on_line(&name, line.number, cause))?;
        }
        let mut new = counts.levels.iter().zip(old_sizes).flat_map(|(level, old)| &level[old..]);
        if !ended || new.any(|ngram| ngram.count == 0) {
            return Err(InputError::new(name, "the counts are cut off, or lines are missing"));
        }
        Ok(counts)
    }

    fn start(before: Option<Self>, header: &str) -> Result<Self, String> {
        let foreign = "this is not a file of counts from 'semtrans lm count'";
        let fields = header.strip_prefix(MAGIC).and_then(|rest| rest.split_once(", order "));
        let (version, order) = fields.ok_or(foreign)?;
        if version != VERSION {
            return Err(format!("the counts have version {version}; this program reads {VERSION}"));
        }
        let order = order.parse().map_err(|_| foreign)?;
        match before {
            Some(counts) if counts.order() == order => Ok(counts),
            Some(counts) => Err(format!("the counts are of order {order}, not {}", counts.order())),
            None => Self::new(order).map_err(|error| error.to_string()),
        }
    }

    fn read_line(&mut self, line: &str, words: &mut Vec<WordId>) -> Result<(), String> {
        let malformed = "expected a count and an n-gram of the full order or from '<s>'";
        let mut fields = line.split_whitespace();
        let count = fields.next().and_then(|count| count.parse().ok()).ok_or(malformed)?;
        words.clear();
        words.extend(fields.map(|word| self.intern_word(word)));
        if count == 0 && words.len() == 1 {
            return Ok(());
        }
        let (&last, prefix) = words.split_last().ok_or(malformed)?;
        let is_longest = words.len() == self.order()
            || (words.len() < self.order() && words[0] == WordId::BEGIN);
        let has_inner_marker = prefix.contains(&WordId::END) || words[1..].contains(&WordId::BEGIN);
        if !is_longest || has_inner_marker || last == WordId::BEGIN {
            return Err(malformed.into());
        }
        let place = (0..).zip(&*words).fold(0, |at, (level, &word)| self.intern(level, at, word));
        self.raise(prefix.len(), place, count).map_err(|error| error.to_string())
    }
}

fn spell(below: &[Vec<Counted>], ngram: &Counted, words: &mut Vec<WordId>) {
    match below.split_last() {
        Some((prefixes, below)) => spell(below, &prefixes[ngram.prefix as usize], words),
        None => words.clear(),
    }
    words.push(ngram.word);
}
