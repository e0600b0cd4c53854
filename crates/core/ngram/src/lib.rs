//! N-gram language models.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! Text becomes [`Counts`]; Kneser-Ney estimation turns those into [`Ngrams`], which is what an
//! ARPA file holds; and an [`NgramModel`] is that table compiled for queries.

mod arpa;
mod counts;
mod index;
#[cfg(feature = "kenlm")]
mod kenlm;
mod kneser_ney;
mod model;
mod ngrams;
mod saved;
mod scorer;
mod sentence_score;
mod shard;
mod short_words;
mod state;
mod stored;
mod transitions;
mod vocabulary;

pub use counts::{Counts, MAX_ORDER, TrainError};
pub use model::NgramModel;
pub use ngrams::Ngrams;
pub use scorer::Scorer;
pub use sentence_score::SentenceScore;
pub use state::State;
pub use vocabulary::WordId;
