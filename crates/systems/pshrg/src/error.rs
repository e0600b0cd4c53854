//! Why a graph is refused, and why training fails.

use semtrans_formats::WriteError;
use semtrans_formats::delphin::NotDmrs;

use crate::limits::{MAX_LINKS, MAX_NODES};

#[derive(Debug, thiserror::Error)]
pub enum GenerateError {
    #[error(transparent)]
    NotDmrs(#[from] NotDmrs),
    #[error("the graph has no nodes")]
    Empty,
    #[error(
        "the graph has {nodes} nodes besides covert quantifiers and {links} links; \
         the limits are {MAX_NODES} and {MAX_LINKS}"
    )]
    TooLarge { nodes: usize, links: usize },
    #[error(transparent)]
    Tree(#[from] WriteError),
}

#[derive(Debug, thiserror::Error)]
pub enum TrainError {
    #[error(
        "no item has a derivation whose tokens can be aligned with its MRS; \
         HSSR trains without derivations"
    )]
    NoAnalyses,
    #[error("in the recipe, `{setting}` must be {allowed}")]
    Recipe { setting: &'static str, allowed: &'static str },
    #[error(transparent)]
    LanguageModel(#[from] semtrans_ngram::TrainError),
}
