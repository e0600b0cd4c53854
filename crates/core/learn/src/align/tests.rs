use std::sync::{Arc, Mutex};

use super::Aligner;
use crate::progress::{Monitor, attach, cancellable};
use crate::{Corpus, Example, NameLink, samples};

const ALL: [Aligner; 3] = [Aligner::Model4, Aligner::Depdep, Aligner::Given];

/// Only distortion can tell the edges of a repeated label apart.
#[test]
fn model4_recovers_hidden_alignments() {
    let corpus = samples::corpus(300, 0.0);
    let found = Aligner::Model4.align(&corpus, 1).unwrap();
    let pairs = corpus.examples.iter().zip(&found);
    let right = pairs.filter(|(example, links)| example.given.as_ref() == links.first()).count();
    assert!(right >= 285, "{right} of 300");
}

/// An edge's second word is as deep as the next edge, so depth speaks only for the first.
#[test]
fn depdep_tells_the_edges_of_a_repeated_label_apart() {
    let corpus = samples::corpus(300, 0.2);
    let (mut right, mut all) = (0, 0);
    for (example, links) in corpus.examples.iter().zip(Aligner::Depdep.align(&corpus, 1).unwrap()) {
        for (at, &word) in example.words.iter().enumerate() {
            let is_repeated = example.words.iter().filter(|&&other| other == word).count() > 1;
            if is_repeated && corpus.words[word].starts_with('w') {
                right += usize::from(links[0][at] == example.given.as_ref().unwrap()[at]);
                all += 1;
            }
        }
    }
    // Without depth, at most half would be right.
    assert!(all > 100 && right * 4 > all * 3, "{right} of {all}");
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

/// Cancels once so many steps are done.
struct Watcher {
    patience: usize,
    last: Mutex<(usize, usize)>,
}

impl Monitor for Watcher {
    fn report(&self, stage: &str, done: usize, total: usize) {
        assert_eq!(stage, "aligning");
        *self.last.lock().unwrap() = (done, total);
    }

    fn is_cancelled(&self) -> bool {
        self.last.lock().unwrap().0 >= self.patience
    }
}

#[test]
fn aligners_count_their_steps_and_can_be_stopped() {
    let corpus = samples::corpus(20, 0.2);
    for aligner in [Aligner::Sampled, Aligner::Model4, Aligner::Depdep] {
        let watched = |patience| {
            let watcher = Arc::new(Watcher { patience, last: Mutex::default() });
            let shared = watcher.clone();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1);
            let pool = pool.start_handler(move |_| attach(shared.clone())).build().unwrap();
            let links = cancellable(|| pool.install(|| aligner.align(&corpus, 1).unwrap()));
            (links.ok(), *watcher.last.lock().unwrap())
        };
        let (links, (done, total)) = watched(usize::MAX);
        assert_eq!((links, done), (aligner.align(&corpus, 1).ok(), total));
        assert_eq!(watched(2), (None, (2, total)));
    }
}
