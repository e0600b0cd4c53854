//! The settings of training and search.

use semtrans_decode::Search;
use serde::{Deserialize, Serialize};

use crate::TrainError;

/// The defaults are the best settings that we know.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Recipe {
    pub estimator: Estimator,
    /// Classifiers see all that this and the next three settings add, so they ignore them.
    pub annotation: Annotation,
    /// Whether a rule's nodes must match in part of speech.
    pub typed: bool,
    /// Whether a rule applies whichever of its nodes are external.
    pub extended: bool,
    /// Whether a rule is also counted with bare categories for daughters, at a price.
    pub back_off: bool,
    /// Whether rules hide the lemmas of nouns, verbs, adjectives and adverbs, and constants.
    pub delexicalise: bool,
    /// The most nodes that one word may stand for.
    pub subgraph_size: usize,
    /// Whether auxiliaries, particles and other words without meaning are recovered.
    pub empty_words: bool,
    /// Whether a phrase may offer only one INDEX and one LTOP to the rest of the graph.
    pub constraints: bool,
    /// The order of the language model, or 0 for none.
    pub lm_order: usize,
    /// The classifiers' passes over the treebank.
    pub epochs: usize,
    /// The most sentences that are held out to tune the weights of the features.
    pub tuning_sentences: usize,
    /// Scales the work that the search may do.
    pub beam: usize,
    pub search: Search,
}

/// How the rules get their probabilities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Estimator {
    /// Each choice in a rule is predicted from the whole graph, by features from coarse to fine.
    Classifiers,
    /// The relative frequency of the synchronous rule, given its nonterminal.
    Pshrg,
    /// The relative frequency of the rule's tree side alone: the SHRG-PCFG baseline.
    Pcfg,
}

/// What a nonterminal holds besides the name of its construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Annotation {
    None,
    /// The syntactic category.
    M1c,
    /// The syntactic category and the mother's construction.
    M2c,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            estimator: Estimator::Classifiers,
            annotation: Annotation::M1c,
            typed: true,
            extended: true,
            back_off: true,
            delexicalise: true,
            subgraph_size: 6,
            empty_words: true,
            constraints: false,
            lm_order: 4,
            epochs: 3,
            tuning_sentences: 1000,
            beam: 4,
            search: Search::Cube,
        }
    }
}

impl Recipe {
    pub(crate) fn check(&self) -> Result<(), TrainError> {
        let checks = [
            ("subgraph_size", "from 1 to 8", (1..=8).contains(&self.subgraph_size)),
            ("epochs", "from 1 to 100", (1..=100).contains(&self.epochs)),
            ("beam", "from 1 to 100", (1..=100).contains(&self.beam)),
        ];
        match checks.into_iter().find(|check| !check.2) {
            Some((setting, allowed, _)) => Err(TrainError::Recipe { setting, allowed }),
            None => Ok(()),
        }
    }
}
