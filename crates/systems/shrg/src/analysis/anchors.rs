//! Thins alignments down to the words that carry an edge's meaning.
//!
//! Generation needs every word, but analysis generalises best from rules that ask for few.

use rustc_hash::FxHashMap;
use semtrans_graph::Symbol;
use semtrans_learn::{Alignment, Corpus, Example};
use semtrans_text::is_punctuation;

/// A word that goes to one label this often belongs to it, even beside a stronger word.
const LOYAL: f32 = 0.5;
/// This often, and it can stand in for the stronger word, as "live" does for "people".
const STAND_IN: f32 = 0.2;

pub struct Anchors {
    /// Three versions of each alignment: the strongest word for each edge, that with its loyal
    /// words, and the next strongest.
    pub alignments: Vec<Vec<Alignment>>,
    /// For each word, how often it is the main word of an edge.
    pub content: Vec<f32>,
}

#[derive(Default)]
struct Counts {
    pairs: FxHashMap<(Symbol, Symbol), f32>,
    words: FxHashMap<Symbol, f32>,
}

impl Counts {
    fn pair(&self, example: &Example, word: usize, edge: u32) -> (f32, f32) {
        let (word, label) = (example.words[word], example.graph.edges()[edge as usize].label);
        (self.pairs[&(word, label)], self.words[&word])
    }
}

impl Anchors {
    pub fn new(corpus: &Corpus, alignments: &[Vec<Alignment>]) -> Self {
        let mut counts = Counts::default();
        for (example, samples) in corpus.examples.iter().zip(alignments) {
            for (&word, link) in samples.iter().flat_map(|links| example.words.iter().zip(links)) {
                let share = 1.0 / samples.len() as f32;
                *counts.words.entry(word).or_default() += share;
                if let Some(edge) = link {
                    *counts
                        .pairs
                        .entry((word, example.graph.edges()[*edge as usize].label))
                        .or_default() += share;
                }
            }
        }

        let mut content = vec![0.0; corpus.words.len()];
        let mut thin = |example: &Example, samples: &Vec<Alignment>| {
            let mut thinned = Vec::new();
            for links in samples {
                let versions = thinned_links(corpus, example, links, &counts);
                let main = &versions[0];
                for (word, _) in example.words.iter().zip(main).filter(|(_, link)| link.is_some()) {
                    content[word.index()] +=
                        1.0 / samples.len() as f32 / (counts.words[word] + 0.2);
                }
                thinned.extend(versions);
            }
            thinned
        };
        let alignments =
            corpus.examples.iter().zip(alignments).map(|(e, samples)| thin(e, samples)).collect();
        for word in corpus
            .glossary
            .iter()
            .flat_map(|(_, words)| words)
            .filter(|w| !counts.words.contains_key(w))
        {
            content[word.index()] = 1.0;
        }
        Self { alignments, content }
    }
}

fn thinned_links(
    corpus: &Corpus,
    example: &Example,
    links: &Alignment,
    counts: &Counts,
) -> [Alignment; 3] {
    let (mut main, mut loyal) = (vec![None; links.len()], vec![None; links.len()]);
    let mut second = main.clone();
    for edge in 0..example.graph.edges().len() as u32 {
        let words = (0..links.len()).filter(|&word| links[word] == Some(edge));
        let words = words.filter(|&word| !is_punctuation(&corpus.words[example.words[word]]));
        let loyalty = |word: usize| {
            let (together, all) = counts.pair(example, word, edge);
            together / (all + 1.0)
        };
        let is_name = |word: &usize| example.names.iter().any(|name| name.word == *word);
        let strongest = words.clone().max_by(|&a, &b| loyalty(a).total_cmp(&loyalty(b)));
        let has_name = words.clone().any(|word| is_name(&word));
        let others = words
            .clone()
            .filter(|&word| Some(word) != strongest && !has_name && loyalty(word) > STAND_IN);
        let runner_up = others.max_by(|&a, &b| loyalty(a).total_cmp(&loyalty(b)));
        for word in words {
            let is_main = if has_name { is_name(&word) } else { Some(word) == strongest };
            let (together, all) = counts.pair(example, word, edge);
            main[word] = is_main.then_some(edge);
            second[word] = runner_up.map_or(is_main, |other| other == word).then_some(edge);
            loyal[word] = (is_main || together >= LOYAL * all).then_some(edge);
        }
    }
    [main, loyal, second]
}
