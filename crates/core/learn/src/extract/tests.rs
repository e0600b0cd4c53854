use std::ops::Range;

use super::canonical::CanonicalGrammar;
use super::constituents;
use super::phrase::{EdgeSet, Phrase, Subgraphs};
use crate::{Corpus, samples};

/// A graph with a cycle, which the unaligned edge closes.
fn cycle() -> Corpus {
    let mut corpus = Corpus::default();
    let edges = [("cook", 0, 1), ("taste", 0, 2), ("soup", 2, 3), ("own", 2, 4), ("same", 4, 0)];
    let example = samples::add(&mut corpus, "the cook tastes her soup", &edges);
    example.given = Some(vec![None, Some(0), Some(1), Some(3), Some(2)]);
    example.tree = Some(samples::tree(
        "(S (NP (DT the) (NN cook)) (VP (VBZ tastes) (NP (PRP her) (NN soup))))",
    ));
    corpus
}

fn extents(phrases: &[Phrase]) -> Vec<(Range<usize>, EdgeSet)> {
    phrases.iter().map(|phrase| (phrase.words.clone(), phrase.edges)).collect()
}

#[test]
fn the_width_grows_to_the_treewidth() {
    let width = |corpus: &Corpus| CanonicalGrammar::narrowest(corpus, 6).width;
    assert_eq!(width(&samples::corpus(20, 0.0)), 1);
    assert_eq!(width(&cycle()), 2);
    let mut clique = Corpus::default();
    let edges: Vec<_> = (0..4).flat_map(|to| (0..to).map(move |from| ("e", from, to))).collect();
    samples::add(&mut clique, "w", &edges);
    assert_eq!(width(&clique), 3);
    assert_eq!(CanonicalGrammar::narrowest(&clique, 2).width, 2);
}

#[test]
fn any_graph_has_a_derivation_that_is_a_tree_over_its_edges() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut corpus = Corpus::default();
        let edges: Vec<_> =
            (0..random.usize(1..10)).map(|_| ("e", random.u32(..6), random.u32(..6))).collect();
        samples::add(&mut corpus, "w", &edges);
        let graph = Subgraphs::new(&corpus, &corpus.examples[0]);
        let grammar = CanonicalGrammar::narrowest(&corpus, 6);
        let nodes = grammar.derive(&graph, grammar.width).unwrap();
        assert_eq!(nodes.iter().filter(|node| node.count_ones() == 1).count(), edges.len());
        for (index, &node) in nodes.iter().enumerate() {
            assert!(node.count_ones() == 1 || graph.externals(node).len() <= grammar.width);
            assert!(nodes[..index].iter().all(|&earlier| [0, node].contains(&(earlier & node))));
        }
    }
}

#[test]
fn cansem_keeps_the_nodes_whose_words_are_together() {
    let corpus = cycle();
    let graph = Subgraphs::new(&corpus, &corpus.examples[0]);
    let grammar = CanonicalGrammar::narrowest(&corpus, 2);
    let phrases = |links: [u32; 4]| extents(&grammar.phrases(&graph, &links.map(Some).to_vec()));
    let verb_phrase = |(_, edges): &(Range<usize>, EdgeSet)| *edges == 0b11110;
    assert_eq!(phrases([0, 1, 3, 2]).into_iter().find(verb_phrase), Some((1..4, 0b11110)));
    assert_eq!(phrases([1, 0, 3, 2]).into_iter().find(verb_phrase), None);
}

#[test]
fn synsem_names_the_connected_constituents() {
    let corpus = cycle();
    let graph = Subgraphs::new(&corpus, &corpus.examples[0]);
    let families = |links| constituents::phrases(&graph, &links, &corpus.labels, 2);
    let found = families(corpus.examples[0].given.clone().unwrap());
    let named: Vec<_> = found[0].iter().map(|p| (p.words.clone(), p.category.as_str())).collect();
    let expected = [
        (1..2, "Xo/cook/NN"),
        (0..2, "Xo/cook/NP"),
        (2..3, "Xoo/taste/VBZ"),
        (3..4, "Xoo/own/PRP"),
        (4..5, "Xo/soup/NN"),
        (3..5, "Xoo/own/NP"),
        (2..5, "Xoo/taste/VP"),
    ];
    assert_eq!(named, expected);
    assert_eq!(extents(&found[0]), extents(&found[1]));
    // Only the verb's edge could connect "her" with "soup" now.
    let apart = families(vec![None, None, Some(1), Some(0), Some(2)]);
    assert!(apart[0].iter().all(|phrase| phrase.words != (3..5)));
}
