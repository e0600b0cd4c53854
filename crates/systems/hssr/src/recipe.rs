//! The settings of training and generation: the `[hssr]` table of a recipe file.

use semtrans_decode::Search;
use serde::{Deserialize, Serialize};

use crate::TrainError;
use crate::limits::{MAX_NODES, MAX_PARTS};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Recipe {
    pub lm_order: usize,
    /// A graph side is dropped if it was seen less often, unless back-off ends at it.
    pub min_count: usize,
    /// Whether to learn how likely each pair of siblings is in each order.
    pub order_model: bool,
    /// Whether to learn how likely each word without a node is at each link.
    pub word_model: bool,
    pub rules: RuleRecipe,
    pub search: SearchRecipe,
    pub tuning: TuningRecipe,
}

/// What is extracted. Shards can be merged only if they agree on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RuleRecipe {
    pub max_nodes: usize,
    pub max_nonterminals: usize,
    /// Whether to keep to the paper's conditions, with its one untyped nonterminal.
    pub strict: bool,
    /// Whether rules also match by class, and leave slots for their nodes' words.
    pub back_off: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SearchRecipe {
    pub method: Search,
    /// How many cells of one size a node keeps.
    pub cells: usize,
    /// How many string sides a fragment keeps.
    pub wordings: usize,
    /// The combinations that cube pruning tries in a cell.
    pub pops: usize,
    /// The size to which a lattice is pruned.
    pub lattice_arcs: usize,
    /// A subtree of so many nodes gets a lattice of its own.
    pub split_nodes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TuningRecipe {
    /// How many sentences are held out, up to a tenth of all.
    pub sentences: usize,
    pub rounds: usize,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            lm_order: 4,
            min_count: 2,
            order_model: true,
            word_model: true,
            rules: RuleRecipe::default(),
            search: SearchRecipe::default(),
            tuning: TuningRecipe::default(),
        }
    }
}

impl Default for RuleRecipe {
    fn default() -> Self {
        Self { max_nodes: 5, max_nonterminals: 2, strict: false, back_off: true }
    }
}

impl Default for SearchRecipe {
    fn default() -> Self {
        Self {
            method: Search::Lattice,
            cells: 6,
            wordings: 6,
            pops: 30,
            lattice_arcs: 1000,
            split_nodes: 3,
        }
    }
}

impl Default for TuningRecipe {
    fn default() -> Self {
        Self { sentences: 1000, rounds: 3 }
    }
}

impl Recipe {
    pub(crate) fn check(&self) -> Result<(), TrainError> {
        let ranges = [
            ("lm_order", self.lm_order, 1, 10),
            ("rules.max_nodes", self.rules.max_nodes, 1, MAX_PARTS),
            ("rules.max_nonterminals", self.rules.max_nonterminals, 0, MAX_PARTS),
            ("search.cells", self.search.cells, 1, 100),
            ("search.wordings", self.search.wordings, 1, 100),
            ("search.pops", self.search.pops, 1, 100_000),
            ("search.lattice_arcs", self.search.lattice_arcs, 1, 10_000_000),
            ("search.split_nodes", self.search.split_nodes, 1, MAX_NODES),
        ];
        match ranges.into_iter().find(|&(_, value, least, most)| !(least..=most).contains(&value)) {
            Some((name, _, least, most)) => Err(TrainError::Setting { name, least, most }),
            None => Ok(()),
        }
    }
}
