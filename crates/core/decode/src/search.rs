//! The three searches behind one interface.

use semtrans_forest::Merge;
use semtrans_graph::Symbol;

use crate::automaton::Automaton;
use crate::{Decoded, Effort, LanguageModel, Lattice, Search, Wordings, cube, lattice, rerank};

/// The rules and words of all the derivations that a search gives.
const MAX_LISTED: usize = 60_000;

/// What a search gives.
pub struct Found {
    /// Distinct, best first. The first does not depend on how many were asked for.
    pub strings: Vec<Decoded>,
    space: Option<Automaton>,
}

impl Found {
    /// The space that the search chose from, if it was asked to keep that.
    pub fn lattice(&self, spell: impl Fn(Symbol) -> String) -> Option<Lattice> {
        self.space.as_ref().map(|space| Lattice::new(space, spell))
    }
}

impl Wordings {
    /// Finds up to `k` strings, and fewer of very long ones. With `keep_space`, the result can show what was searched.
    pub fn decode(
        &self,
        model: &impl LanguageModel,
        search: Search,
        effort: Effort,
        k: usize,
        keep_space: bool,
    ) -> Found {
        let k = if k > 1 { k.min(MAX_LISTED / self.least_size()).max(1) } else { k };
        let listed = |mut strings: Vec<Decoded>| {
            let all = strings.iter().map(|each| (each.words.clone(), each.score));
            let space = keep_space.then(|| Automaton::of_strings(all));
            strings.truncate(k);
            Found { strings, space }
        };
        match (search, effort.merge) {
            (Search::Lattice, _) => {
                let automaton = lattice::automaton(self, model, effort.lattice, effort.merge);
                let strings = lattice::best(self, &automaton, effort, k);
                Found { strings, space: keep_space.then_some(automaton) }
            }
            (Search::Cube, Merge::Max) => cube::best(self, model, effort, k, keep_space).into(),
            (Search::Cube, Merge::Sum) => {
                listed(cube::summed(self, model, effort, if keep_space { usize::MAX } else { k }))
            }
            (Search::Rerank, _) => listed(rerank::all(self, model, effort)),
        }
    }
}

impl From<(Vec<Decoded>, Option<Automaton>)> for Found {
    fn from((strings, space): (Vec<Decoded>, Option<Automaton>)) -> Self {
        Self { strings, space }
    }
}
