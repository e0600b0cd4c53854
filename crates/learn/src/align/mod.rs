//! Aligns words with edges.

mod sampler;

use serde::{Deserialize, Serialize};

use crate::{Alignment, Corpus};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Aligner {
    /// Several alignments of each pair, drawn from a model with fertility and graph distance.
    Sampled,
}

/// The corpus lacks an annotation that the chosen method needs.
#[derive(Debug, thiserror::Error)]
#[error("{method} needs {needs}")]
pub struct MissingAnnotation {
    pub method: &'static str,
    pub needs: &'static str,
}

impl Aligner {
    /// For each example, one or more equally likely alignments. All keep the example's name links.
    pub fn align(
        self,
        corpus: &Corpus,
        seed: u64,
    ) -> Result<Vec<Vec<Alignment>>, MissingAnnotation> {
        Ok(match self {
            Self::Sampled => sampler::align(corpus, seed),
        })
    }
}
