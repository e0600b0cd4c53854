//! What the open track adds to the input: word clusters and a syntactic parse.

use std::collections::BTreeMap;

use semtrans_formats::bank::{Blocks, Numbered, conllu};
use semtrans_text::{InputError, Lines, SyntaxError};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

/// The cluster of each word. That of a Brown clustering is a path, whose beginnings count too.
#[derive(Default, Serialize, Deserialize)]
pub struct Clusters(BTreeMap<SmolStr, SmolStr>);

impl Clusters {
    /// Reads lines of `cluster word count`, as Brown clustering writes them, or of `word cluster`.
    pub fn read(lines: Lines) -> Result<Self, InputError> {
        let name = lines.name().to_owned();
        let is_path = |text: &str| text.bytes().all(|byte| matches!(byte, b'0' | b'1'));
        let mut pairs: Vec<(SmolStr, SmolStr)> = Vec::new();
        for line in lines {
            let line = line?;
            match line.text.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [word, cluster] => pairs.push((word.into(), cluster.into())),
                [path, word, _] if is_path(path) => pairs.push((word.into(), path.into())),
                _ => {
                    let cause = "expected 'bits word count' or 'word cluster'";
                    return Err(InputError::on_line(name, line.number, cause));
                }
            }
        }
        if pairs.is_empty() {
            return Err(InputError::new(name, "the file holds no clusters"));
        }
        // Brown's output with the counts cut off.
        if pairs.iter().all(|(word, _)| is_path(word)) {
            pairs.iter_mut().for_each(|(word, cluster)| std::mem::swap(word, cluster));
        }
        Ok(Self(pairs.into_iter().collect()))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn get(&self, word: &str) -> Option<&str> {
        self.0.get(word).map(SmolStr::as_str)
    }
}

/// The head, counted from 1, and the label of each token in a syntactic tree.
#[derive(Clone, Debug)]
pub struct Companion(pub(crate) Vec<(usize, SmolStr)>);

impl Companion {
    /// Reads CoNLL-U, or the companion files of the SDP tasks, which have POS, HEAD and DEPREL.
    pub fn read(lines: Lines) -> impl Iterator<Item = Result<Numbered<Self>, InputError>> + Send {
        let name = lines.name().to_owned();
        let parses = Blocks::new(lines).map(move |block| block?.parse(&name, Self::parse));
        parses.filter(|parse| !parse.as_ref().is_ok_and(|parse| parse.item.0.is_empty()))
    }

    fn parse(text: &str) -> Result<Self, SyntaxError> {
        // A line that starts with the tag `#` is no comment.
        let is_row = |line: &&str| !line.starts_with('#') || line.starts_with("#\t");
        let rows: Vec<&str> = text.lines().map(str::trim_end).filter(is_row).collect();
        let fault = |row: &str, cause| {
            SyntaxError::at(text, row.as_ptr() as usize - text.as_ptr() as usize, cause)
        };
        if rows.first().is_some_and(|row| row.split('\t').count() == 10) {
            let arc = |row: &conllu::Row| Some((row.head? as usize, row.deprel.clone()));
            let arcs: Option<_> = conllu::parse(text)?.words().map(arc).collect();
            return arcs.map(Self).ok_or_else(|| fault(text, "a word has no HEAD"));
        }
        let arc = |row: &&str| match row.split('\t').collect::<Vec<_>>()[..] {
            [_, head, label] => match head.parse() {
                Ok(head) if head <= rows.len() => Ok((head, label.into())),
                _ => Err(fault(head, "expected the number of a token, or 0")),
            },
            _ => Err(fault(row, "expected CoNLL-U, or POS, HEAD and DEPREL between tabs")),
        };
        rows.iter().map(arc).collect::<Result<_, _>>().map(Self)
    }
}
