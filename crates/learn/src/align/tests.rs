use super::Aligner;
use crate::{Corpus, Example, NameLink, samples};

const ALL: [Aligner; 3] = [Aligner::Model4, Aligner::Depdep, Aligner::Given];

/// Only position or depth can tell the edges of a repeated label apart.
#[test]
fn hidden_alignments_are_recovered() {
    let corpus = samples::corpus(300, 0.0);
    for aligner in ALL {
        let found = aligner.align(&corpus, 1).unwrap();
        let pairs = corpus.examples.iter().zip(&found);
        let right =
            pairs.filter(|(example, links)| example.given.as_ref() == links.first()).count();
        assert!(right >= 285, "{aligner:?}: {right} of 300");
    }
}

#[test]
fn name_links_are_kept_against_all_evidence() {
    let mut corpus = samples::corpus(50, 0.2);
    corpus.examples[0].names.push(NameLink { word: 0, edge: 1, is_slot: false });
    for aligner in ALL {
        assert_eq!(aligner.align(&corpus, 1).unwrap()[0][0][0], Some(1), "{aligner:?}");
    }
}

#[test]
fn odd_examples_get_a_link_or_none_for_each_word() {
    let mut corpus = samples::corpus(20, 0.2);
    corpus.examples.push(Example::default());
    samples::add(&mut corpus, "no edges", &[]);
    samples::add(&mut corpus, "", &[("e1", 0, 1)]);
    samples::add(&mut corpus, &"w1 um ".repeat(40), &[("e1", 0, 0)]);
    samples::add(&mut corpus, &"w1 ".repeat(200), &[("e1", 0, 1), ("e2", 2, 3)]);
    for aligner in ALL {
        for (example, links) in corpus.examples.iter().zip(aligner.align(&corpus, 1).unwrap()) {
            assert_eq!(links[0].len(), example.words.len(), "{aligner:?}");
            assert!(links[0].iter().flatten().all(|&e| (e as usize) < example.graph.edges().len()));
        }
    }
}

#[test]
fn depdep_needs_trees() {
    let mut corpus = Corpus::default();
    samples::add(&mut corpus, "word", &[("label", 0, 1)]);
    assert!(Aligner::Depdep.align(&corpus, 1).unwrap_err().to_string().contains("phrase trees"));
}
