//! Graphs, and the files of sentences, trees and alignments that run parallel to them.

use std::collections::HashSet;

use semtrans_graph::Tree;
use semtrans_text::{InputError, Lines};

use crate::{Format, Item, Reader, gqn};

pub struct Bank {
    pub name: String,
    pub items: Vec<Item>,
}

impl Bank {
    /// The graphs of several inputs, one after the other.
    pub fn read(readers: Vec<Reader>) -> Result<Self, InputError> {
        let name = readers.iter().map(Reader::name).collect::<Vec<_>>().join(" + ");
        let items = readers.into_iter().flatten().map(|raw| raw?.parse());
        let mut items = items.collect::<Result<Vec<_>, _>>()?;
        while items.pop_if(|item| matches!(item, Item::Empty)).is_some() {}
        Ok(Self { name, items })
    }

    /// Empty lines after the last graph do not count; elsewhere they keep their place.
    fn parallel<T>(
        &self,
        mut lines: Vec<T>,
        is_empty: fn(&T) -> bool,
        file: &str,
    ) -> Result<Vec<T>, InputError> {
        let graphs = self.items.len();
        while lines.len() > graphs && lines.pop_if(|line| is_empty(line)).is_some() {}
        if lines.len() == graphs {
            return Ok(lines);
        }
        let (lines, name) = (lines.len(), &self.name);
        let cause = format!("it has {lines} lines, but {name} has {graphs} graphs");
        Err(InputError::new(file, format!("{cause}; they must run parallel")))
    }

    pub fn lines(&self, lines: Lines) -> Result<Vec<String>, InputError> {
        let file = lines.name().to_owned();
        self.parallel(lines.into_texts()?, |line| line.trim().is_empty(), &file)
    }

    pub fn trees(&self, lines: Lines) -> Result<Vec<Option<Tree>>, InputError> {
        let (file, mut trees) = (lines.name().to_owned(), Vec::new());
        for raw in Reader::new(lines, Some(Format::Ptb))? {
            trees.push(if let Item::Tree(tree) = raw?.parse()? { Some(tree) } else { None });
        }
        self.parallel(trees, Option::is_none, &file)
    }

    /// Says why alignments cannot refer to these graphs.
    pub fn check_linkable(&self) -> Result<(), &'static str> {
        let is_gqn = |item: &Item| matches!(item, Item::Named(Format::Gqn, ..) | Item::Empty);
        let cause = "alignments name edges as gqn files do, so the graphs must be gqn";
        self.items.iter().all(is_gqn).then_some(()).ok_or(cause)
    }

    /// For each sentence, of so many words, its pairs of an edge and a word.
    pub fn links(
        &self,
        lines: Lines,
        lengths: &[usize],
    ) -> Result<Vec<Vec<(usize, usize)>>, InputError> {
        let name = lines.name().to_owned();
        let read = |(index, line): (usize, String)| {
            let mut links = match &self.items[index] {
                Item::Named(Format::Gqn, graph, _) => {
                    gqn::parse_alignment(graph, &line).map_err(|e| e.in_file(&name, index + 1))?
                }
                _ => Vec::new(),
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
        self.lines(lines)?.into_iter().enumerate().map(read).collect()
    }
}

/// Checks that the tree at `index` in `file` has the words of its sentence. One of the two may lack
/// the final mark.
pub fn check_fit(tree: &Tree, words: usize, file: &str, index: usize) -> Result<(), InputError> {
    let leaves = tree.leaves().count();
    if leaves.abs_diff(words) <= 1 {
        return Ok(());
    }
    let cause = format!("tree {} has {leaves} words and its sentence {words}", index + 1);
    Err(InputError::new(file, cause))
}
