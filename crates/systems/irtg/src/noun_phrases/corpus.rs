//! The noun phrases of a treebank, as one of Alto's corpus files.

use std::io::{self, Write};

use semtrans_graph::{Graph, Tree};

use super::treebank::{Phrase, form};
use super::{Treebank, declarations};
use crate::algebra::sourced::SGraph;
use crate::algebra::{Token, linear, sourced_text};
use crate::fourlang::{self, Word};

/// Unlikely to start a phrase, which would make it a comment.
const COMMENT: &str = "%%%% ";

/// Writes the four sides of every NP node whose words are connected in UD, and returns their
/// number. Graphs are in canonical order, so that they keep no trace of word order.
pub fn write_corpus(treebank: &Treebank, out: &mut dyn Write) -> io::Result<usize> {
    write!(out, "{COMMENT}IRTG unannotated corpus file, v1.0\n{}", declarations(COMMENT))?;
    let mut count = 0;
    for (top, sentence) in &treebank.0 {
        let words = fourlang::words(sentence);
        for phrase in top.nodes() {
            let Some(root) = phrase.noun_phrase_root(&words) else { continue };
            let string: Vec<_> = words[phrase.words.clone()].iter().map(form).collect();
            let tree = linear::write_tree(&linear::flatten(&tree(phrase, &words)));
            let ud = rooted(&dependencies(phrase, root, &words));
            let concepts = rooted(&fourlang::below(&words, &[root], |w| phrase.words.contains(&w)));
            writeln!(out, "\n{}\n{tree}\n{ud}\n{concepts}", string.join(" "))?;
            count += 1;
        }
    }
    Ok(count)
}

fn tree(phrase: &Phrase, words: &[Word]) -> Tree {
    let mut children: Vec<Tree> = phrase.children.iter().map(|child| tree(child, words)).collect();
    if children.is_empty() {
        children.push(Tree::leaf(form(&words[phrase.words.start])));
    }
    Tree::new(phrase.category.clone(), children)
}

fn dependencies(phrase: &Phrase, root: usize, words: &[Word]) -> Graph {
    let node = |word: usize| (word - phrase.words.start) as u32;
    let mut graph = Graph::with_nodes(phrase.words.len());
    for word in phrase.words.clone() {
        graph.add_edge(form(&words[word]), [node(word)]);
        if let Some(head) = words[word].head.filter(|_| word != root) {
            graph.add_edge(words[word].row.deprel.clone(), [node(head), node(word)]);
        }
    }
    graph.set_externals([node(root)]);
    graph
}

fn rooted(graph: &Graph) -> String {
    let canonical = graph.canonical();
    let mut arities = canonical.edges().iter().map(|edge| edge.nodes.len());
    let graph = canonical.map_labels(|label| match arities.next() {
        Some(1) => Token::Word(label.clone()),
        _ => Token::Edge(label.clone()),
    });
    let sources = graph.top().map(|top| ("root".into(), top)).into_iter().collect();
    sourced_text::write_graph(&SGraph { graph, sources }, true)
}
