//! The scores of the tasks on semantic dependency parsing (Oepen and others 2014, 2015).

use std::hash::Hash;

use rustc_hash::FxHashSet;
use serde::Serialize;

/// A graph over the tokens of a sentence, which are given by position.
pub struct Dependencies<'a> {
    /// Source, target and label.
    pub edges: Vec<(usize, usize, &'a str)>,
    pub tops: Vec<usize>,
    /// The verbs that are predicates, with their senses.
    pub verbs: Vec<(usize, &'a str)>,
}

/// Which edges are the core arguments of a verb.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CoreArguments {
    /// As in DM.
    #[default]
    All,
    /// As in PSD: those whose label ends in `-arg`.
    Marked,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    gold: usize,
    system: usize,
    common: usize,
    graphs: usize,
    exact: usize,
}

impl Tally {
    fn add<T: Eq + Hash>(&mut self, [gold, system]: [impl Iterator<Item = T>; 2]) {
        let (gold, system): (FxHashSet<T>, FxHashSet<T>) = (gold.collect(), system.collect());
        self.gold += gold.len();
        self.system += system.len();
        self.common += gold.intersection(&system).count();
        self.graphs += 1;
        self.exact += usize::from(gold == system);
    }

    fn score(self) -> Score {
        let Self { gold, system, common, graphs, exact } = self;
        // With nothing to find and nothing found, there is no fault.
        let ratio = |part: usize, whole: usize| match whole {
            0 => f64::from(gold + system == 0),
            _ => part as f64 / whole as f64,
        };
        Score {
            precision: ratio(common, system),
            recall: ratio(common, gold),
            f1: ratio(2 * common, gold + system),
            exact_match: ratio(exact, graphs),
            gold,
            system,
            common,
        }
    }
}

/// Ratios are between 0 and 1.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Score {
    pub precision: f64,
    pub recall: f64,
    pub f1: f64,
    pub exact_match: f64,
    pub gold: usize,
    pub system: usize,
    pub common: usize,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Scores {
    /// With a virtual edge to each top: the measure of the tasks.
    pub labeled: Score,
    pub unlabeled: Score,
    pub labeled_without_tops: Score,
    pub unlabeled_without_tops: Score,
    pub tops: Score,
    /// Verbs with all of their core arguments.
    pub predications: Score,
    /// Predications with their senses.
    pub frames: Score,
}

/// Sums over a stream of pairs of graphs.
#[derive(Default)]
pub struct Scorer {
    core: CoreArguments,
    /// By whether labels count, and then by whether tops do.
    edges: [[Tally; 2]; 2],
    tops: Tally,
    /// By whether senses count.
    predications: [Tally; 2],
}

impl Scorer {
    pub fn new(core: CoreArguments) -> Self {
        Self { core, ..Self::default() }
    }

    pub fn add(&mut self, gold: &Dependencies, system: &Dependencies) {
        let pair = [gold, system];
        for (labeled, with_tops) in [(false, false), (false, true), (true, false), (true, true)] {
            self.edges[usize::from(labeled)][usize::from(with_tops)].add(pair.map(|graph| {
                let edges = (graph.edges.iter()).map(move |&(source, target, label)| {
                    (Some(source), target, labeled.then_some(label))
                });
                edges.chain(
                    graph.tops.iter().filter(move |_| with_tops).map(|&top| (None, top, None)),
                )
            }));
        }
        self.tops.add(pair.map(|graph| graph.tops.iter()));
        let core = self.core;
        for with_senses in [false, true] {
            self.predications[usize::from(with_senses)].add(pair.map(|graph| {
                graph.verbs.iter().map(move |&(verb, sense)| {
                    (verb, with_senses.then_some(sense), arguments(graph, verb, core))
                })
            }));
        }
    }

    pub fn scores(&self) -> Scores {
        let [[unlabeled_without_tops, unlabeled], [labeled_without_tops, labeled]] =
            self.edges.map(|tallies| tallies.map(Tally::score));
        let [predications, frames] = self.predications.map(Tally::score);
        let tops = self.tops.score();
        Scores {
            labeled,
            unlabeled,
            labeled_without_tops,
            unlabeled_without_tops,
            tops,
            predications,
            frames,
        }
    }
}

fn arguments<'a>(
    graph: &Dependencies<'a>,
    verb: usize,
    core: CoreArguments,
) -> Vec<(usize, &'a str)> {
    let is_core = |label: &str| core == CoreArguments::All || label.ends_with("-arg");
    let edges = graph.edges.iter().filter(|&&(source, _, label)| source == verb && is_core(label));
    let mut arguments: Vec<_> = edges.map(|&(_, target, label)| (target, label)).collect();
    arguments.sort_unstable();
    arguments
}
