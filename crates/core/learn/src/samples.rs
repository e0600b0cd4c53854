//! Corpora for tests.

use fastrand::Rng;
use semtrans_graph::{Graph, Tree};

use crate::align::Aligner;
use crate::extract::{Extractor, RuleShape, RuleTable};
use crate::{Corpus, Example};

/// Reads a bracketed phrase tree.
pub fn tree(text: &str) -> Tree {
    let mut open = vec![Tree::leaf("")];
    for token in text.replace(')', " )").split_whitespace() {
        if let Some(label) = token.strip_prefix('(') {
            open.push(Tree::leaf(label));
        } else {
            let done = if token == ")" { open.pop().unwrap() } else { Tree::leaf(token) };
            open.last_mut().unwrap().children.push(done);
        }
    }
    open.remove(0).children.remove(0)
}

/// Adds an example whose top is node 0.
pub fn add<'a>(corpus: &'a mut Corpus, words: &str, edges: &[(&str, u32, u32)]) -> &'a mut Example {
    let last = edges.iter().map(|&(_, from, to)| from.max(to)).max().unwrap_or(0);
    let mut graph = Graph::with_nodes(last as usize + 1);
    graph.set_externals([0]);
    for &(label, from, to) in edges {
        graph.add_edge(corpus.labels.intern(label), [from, to]);
    }
    corpus.is_concept.resize(corpus.labels.len(), false);
    let words = words.split_whitespace().map(|word| corpus.words.intern(word)).collect();
    corpus.examples.push(Example { words, graph, ..Example::default() });
    corpus.examples.last_mut().unwrap()
}

/// Chains of edges, said from the top down, with their true trees and alignments. Every third
/// label takes two words, labels may repeat, and `noise` is the chance of an empty word after one.
pub fn corpus(size: usize, noise: f64) -> Corpus {
    let (mut corpus, mut random) = (Corpus::default(), Rng::with_seed(1));
    for _ in 0..size {
        let labels: Vec<usize> = (0..random.usize(2..6)).map(|_| random.usize(..12)).collect();
        let (mut text, mut links) = (String::new(), Vec::new());
        for (edge, label) in (0..).zip(&labels) {
            text += &format!("(PP (IN w{label}) ");
            links.push(Some(edge));
            if label % 3 == 0 {
                text += &format!("(RP up{label}) ");
                links.push(Some(edge));
            }
            if random.f64() < noise {
                text += "(UH um) ";
                links.push(None);
            }
        }
        let tree = tree(&(text + &")".repeat(labels.len())));
        let words: Vec<&str> = tree.leaves().map(|word| word.as_str()).collect();
        let names: Vec<String> = labels.iter().map(|label| format!("e{label}")).collect();
        let edges: Vec<_> = (0..).zip(&names).map(|(at, name)| (&name[..], at, at + 1)).collect();
        let example = add(&mut corpus, &words.join(" "), &edges);
        (example.given, example.tree) = (Some(links), Some(tree));
    }
    corpus
}

/// The rules under the given alignments.
pub fn table(corpus: &Corpus, extractor: Extractor, unaligned_words: bool) -> RuleTable {
    let shape = RuleShape {
        max_rank: 3,
        max_holes: 2,
        max_edges: 2,
        max_words: 6,
        max_template_edges: 2,
        max_context_edges: 9,
        unaligned_words,
        min_count: 0.0,
    };
    RuleTable::extract(corpus, &Aligner::Given.align(corpus, 1).unwrap(), extractor, &shape)
        .unwrap()
}
