//! A model of graphs: how surprising it is that one edge hangs from another.
//!
//! This does the work of argument types. A label that has had many neighbours may well have a new
//! one; a label that always had the same will not (Witten and Bell 1991).

use std::collections::{BTreeMap, BTreeSet};

use semtrans_graph::{Graph, Symbol};
use serde::{Deserialize, Serialize};

use crate::features::links;

/// A label, and the position of one of its nodes.
type End = (Symbol, u32);

#[derive(Serialize, Deserialize)]
pub struct LinkModel {
    seen: BTreeSet<(End, End)>,
    /// How many links each end has had, and how many distinct ones.
    counts: BTreeMap<End, (u32, u32)>,
}

fn ends(graph: &Graph<Symbol>) -> impl Iterator<Item = (End, End)> {
    let label = |edge: usize| graph.edges()[edge].label;
    links(graph).into_iter().enumerate().flat_map(move |(edge, below)| {
        below.into_iter().map(move |(position, child)| ((label(edge), position), (label(child), 0)))
    })
}

impl LinkModel {
    pub fn new<'a>(graphs: impl Iterator<Item = &'a Graph<Symbol>>) -> Self {
        let mut model = Self { seen: BTreeSet::new(), counts: BTreeMap::new() };
        for (upper, lower) in graphs.flat_map(ends) {
            let is_new = model.seen.insert((upper, lower));
            for end in [upper, lower] {
                let (all, distinct) = model.counts.entry(end).or_default();
                (*all, *distinct) = (*all + 1, *distinct + u32::from(is_new));
            }
        }
        model
    }

    pub fn is_well_formed(&self) -> bool {
        self.counts.values().all(|&(all, new)| new > 0 && all.checked_add(new).is_some())
    }

    /// Minus the log probability that the links which were never seen would be new.
    pub fn surprise(&self, graph: &Graph<Symbol>) -> f64 {
        let of_end = |end| {
            self.counts
                .get(&end)
                .map_or(0.0, |&(all, new)| (f64::from(all + new) / f64::from(new)).ln())
        };
        ends(graph)
            .filter(|link| !self.seen.contains(link))
            .map(|(upper, lower)| of_end(upper) + of_end(lower))
            .sum()
    }
}
