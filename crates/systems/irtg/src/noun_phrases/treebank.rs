//! Phrase trees paired with the dependency trees of the same sentences.

use std::ops::Range;

use semtrans_formats::bank::conllu::{self, Sentence};
use semtrans_formats::{Format, Item, RawItem, Reader};
use semtrans_graph::{Label, Tree};
use semtrans_text::{InputError, Lines};

use crate::fourlang::{self, Word};

pub struct Treebank(pub(super) Vec<(Phrase, Sentence)>);

/// A node of a phrase tree. One without children is the tag of a word.
pub(super) struct Phrase {
    /// Without function labels such as `-SBJ`.
    pub category: Label,
    pub words: Range<usize>,
    pub children: Vec<Phrase>,
}

impl Phrase {
    /// Drops empty elements, and gives `None` if nothing else is left.
    fn new(tree: &Tree, start: usize) -> Option<Self> {
        let (mut children, mut end) = (Vec::new(), start);
        if tree.label == "-NONE-" {
            return None;
        } else if tree.is_leaf() || matches!(&tree.children[..], [word] if word.is_leaf()) {
            let category = if tree.is_leaf() { "X".into() } else { tree.label.clone() };
            return Some(Self { category, words: start..start + 1, children });
        }
        for child in &tree.children {
            children.extend(Self::new(child, end).inspect(|child| end = child.words.end));
        }
        let category = tree.label.split(['-', '=']).find(|part| !part.is_empty()).unwrap_or("X");
        (end > start).then(|| Self { category: category.into(), words: start..end, children })
    }

    /// The one word whose head is not in the phrase, if this is a noun phrase that has just one.
    pub fn noun_phrase_root(&self, words: &[Word]) -> Option<usize> {
        let is_root = |&word: &usize| words[word].head.is_none_or(|h| !self.words.contains(&h));
        let mut roots = self.words.clone().filter(is_root);
        roots.next().filter(|_| self.category == "NP" && roots.next().is_none())
    }

    /// Every node, parents first.
    pub fn nodes(&self) -> Vec<&Phrase> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::nodes)).collect()
    }
}

/// A form as one word of a string.
pub(super) fn form(word: &Word) -> Label {
    word.row.form.replace(char::is_whitespace, "_").into()
}

/// For each word, its distance from the root; `None` if the heads form a cycle.
pub(super) fn depths(words: &[Word]) -> Option<Vec<usize>> {
    let depth = |word: &Word| {
        let above = std::iter::successors(word.head, |&head| words[head].head);
        Some(above.take(words.len()).count()).filter(|&depth| depth < words.len())
    };
    words.iter().map(depth).collect()
}

/// Reads trees in Penn brackets and sentences in CoNLL-U, which must have the same words.
pub fn read_treebank(trees: Lines, dependencies: Lines) -> Result<Treebank, InputError> {
    let (tree_file, sentence_file) = (trees.name().to_owned(), dependencies.name().to_owned());
    let trees = read_trees(trees)?;
    let sentences = conllu::read(dependencies).collect::<Result<Vec<_>, _>>()?;
    if trees.len() != sentences.len() {
        let (own, other) = (trees.len(), sentences.len());
        let cause = format!("it has {own} trees, but {sentence_file} has {other} sentences");
        return Err(InputError::new(tree_file, cause));
    }
    let pairs = trees.into_iter().zip(sentences).map(|((tree, raw), sentence)| {
        let words = fourlang::words(&sentence.item);
        check(&words).map_err(|cause| InputError::on_line(&sentence_file, sentence.line, cause))?;
        match Phrase::new(&tree, 0) {
            Some(phrase) if phrase.words.len() == words.len() => Ok((phrase, sentence.item)),
            phrase => {
                let (own, other) = (phrase.map_or(0, |phrase| phrase.words.len()), words.len());
                let place = format!("{sentence_file}:{}", sentence.line);
                let cause =
                    format!("the tree has {own} words, but the sentence at {place} has {other}");
                Err(raw.fault(cause))
            }
        }
    });
    pairs.collect::<Result<_, _>>().map(Treebank)
}

fn read_trees(lines: Lines) -> Result<Vec<(Tree, RawItem)>, InputError> {
    let mut trees = Vec::new();
    for raw in Reader::new(lines, Some(Format::Ptb))? {
        let raw = raw?;
        if let Item::Tree(tree) = raw.parse()? {
            trees.push((tree, raw));
        }
    }
    Ok(trees)
}

fn check(words: &[Word]) -> Result<(), String> {
    // A relation becomes a role of an s-graph, which cannot be quoted.
    let is_odd =
        |relation: &&Label| relation.contains(|c: char| c.is_whitespace() || "()".contains(c));
    match words.iter().map(|word| &word.row.deprel).find(is_odd) {
        Some(relation) => Err(format!("the relation '{relation}' holds a space or a bracket")),
        None => depths(words).map(drop).ok_or_else(|| "the heads form a cycle".into()),
    }
}
