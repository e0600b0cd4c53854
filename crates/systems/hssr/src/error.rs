//! What can go wrong.

use crate::limits::{MAX_EDGES, MAX_NODES};

#[derive(Debug, thiserror::Error)]
pub enum TrainError {
    #[error("`{name}` must be from {least} to {most}")]
    Setting { name: &'static str, least: usize, most: usize },
    #[error("there is no sentence to train on")]
    NoExamples,
    #[error("one model cannot learn from both DMRS and dependency graphs")]
    MixedInput,
    #[error("shard {0} is damaged, or was counted by another version")]
    DamagedShard(usize),
    #[error("the shards were not all counted under the recipe's settings for rules")]
    ForeignShard,
    #[error("the language model cannot be estimated: {0}")]
    LanguageModel(#[from] semtrans_ngram::TrainError),
}

#[derive(Debug, thiserror::Error)]
pub enum GenerateError {
    #[error("the graph has more than {MAX_NODES} nodes or {MAX_EDGES} edges")]
    TooLarge,
    #[error("the graph has no nodes")]
    Empty,
}
