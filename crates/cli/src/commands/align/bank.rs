//! Graphs, and the files of sentences, trees and alignments that run parallel to them.

use std::collections::HashSet;
use std::path::Path;

use semtrans_formats::{Format, Item, Reader, gqn};
use semtrans_graph::Tree;
use semtrans_learn::Alignment;
use semtrans_text::InputError;

use crate::failure::{Failure, Outcome};
use crate::{Globals, streams};

pub struct Bank<'a> {
    pub name: String,
    pub items: Vec<Item>,
    globals: &'a Globals,
}

impl<'a> Bank<'a> {
    pub fn open(path: &Path, format: Option<Format>, globals: &'a Globals) -> Outcome<Self> {
        Self::read(vec![Reader::new(streams::open(path, globals)?, format)?], globals)
    }

    /// The graphs of several inputs, one after the other.
    pub fn read(readers: Vec<Reader>, globals: &'a Globals) -> Outcome<Self> {
        let name = readers.iter().map(Reader::name).collect::<Vec<_>>().join(" + ");
        let items = readers.into_iter().flatten().map(|raw| raw?.parse());
        let mut items = items.collect::<Result<Vec<_>, _>>()?;
        while items.pop_if(|item| matches!(item, Item::Empty)).is_some() {}
        Ok(Self { name, items, globals })
    }

    /// Empty lines after the last graph do not count; elsewhere they keep their place.
    fn parallel<T>(
        &self,
        mut lines: Vec<T>,
        is_empty: fn(&T) -> bool,
        path: &Path,
    ) -> Outcome<Vec<T>> {
        let graphs = self.items.len();
        while lines.len() > graphs && lines.pop_if(|line| is_empty(line)).is_some() {}
        if lines.len() == graphs {
            return Ok(lines);
        }
        let (path, lines, name) = (path.display(), lines.len(), &self.name);
        Err(Failure::error(format!(
            "{path} has {lines} lines, but {name} has {graphs} graphs; they must run parallel"
        )))
    }

    pub fn lines(&self, path: &Path) -> Outcome<Vec<String>> {
        let lines = streams::open(path, self.globals)?.into_texts()?;
        self.parallel(lines, |line| line.trim().is_empty(), path)
    }

    pub fn trees(&self, path: &Path) -> Outcome<Vec<Option<Tree>>> {
        let mut trees = Vec::new();
        for raw in Reader::new(streams::open(path, self.globals)?, Some(Format::Ptb))? {
            trees.push(if let Item::Tree(tree) = raw?.parse()? { Some(tree) } else { None });
        }
        self.parallel(trees, Option::is_none, path)
    }

    /// For each sentence, of so many words, its pairs of an edge and a word.
    pub fn links(&self, path: &Path, lengths: &[usize]) -> Outcome<Vec<Vec<(usize, usize)>>> {
        let name = path.display().to_string();
        let read = |(index, line): (usize, String)| {
            let mut links = match &self.items[index] {
                Item::Named(Format::Gqn, graph, _) => {
                    gqn::parse_alignment(graph, &line).map_err(|e| e.in_file(&name, index + 1))?
                }
                Item::Empty => Vec::new(),
                _ => Err(Failure::usage(format!(
                    "{name} names edges as gqn files do, so the graphs must be gqn"
                )))?,
            };
            let words = lengths[index];
            if let Some((_, word)) = links.iter().find(|&&(_, word)| word >= words) {
                let cause = format!("there is no word {word} in a sentence of {words}");
                Err(InputError::on_line(&name, index + 1, cause))?;
            }
            let mut seen = HashSet::new();
            links.retain(|&link| seen.insert(link));
            Ok(links)
        };
        self.lines(path)?.into_iter().enumerate().map(read).collect()
    }
}

/// Checks that the tree at `index` in `file` has the words of its sentence. One of the two may lack
/// the final mark.
pub fn check_fit(tree: &Tree, words: usize, file: &Path, index: usize) -> Result<(), InputError> {
    let leaves = tree.leaves().count();
    if leaves.abs_diff(words) <= 1 {
        return Ok(());
    }
    let cause = format!("tree {} has {leaves} words and its sentence {words}", index + 1);
    Err(InputError::new(file.display(), cause))
}

/// For each word, the first edge that it is linked with.
pub fn by_word(links: &[(usize, usize)], words: usize) -> Alignment {
    let edges = |word| links.iter().filter(move |link| link.1 == word).map(|link| link.0 as u32);
    (0..words).map(|word| edges(word).min()).collect()
}
