//! Aligns words with edges.

mod depdep;
mod lexicon;
mod model4;
mod sampler;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use tracing::warn;

use crate::{Alignment, Corpus};

/// What progress reports call the work of any aligner.
const STAGE: &str = "aligning";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Aligner {
    /// Several alignments of each pair, drawn from a model with fertility and graph distance.
    Sampled,
    /// IBM Model 4, over the edges in breadth-first order.
    Model4,
    /// Prefers words that are as deep in the dependency tree as their edges are in the graph.
    Depdep,
    /// The alignments that came with the data, and Model 4 where there are none.
    Given,
}

/// The corpus lacks an annotation that the chosen method needs.
#[derive(Debug, thiserror::Error)]
#[error("{method} needs {needs}")]
pub struct MissingAnnotation {
    pub method: &'static str,
    pub needs: &'static str,
}

pub(crate) fn require_trees(
    corpus: &Corpus,
    method: &'static str,
) -> Result<(), MissingAnnotation> {
    let has_trees = corpus.examples.iter().any(|example| example.tree.is_some());
    has_trees.then_some(()).ok_or(MissingAnnotation { method, needs: "phrase trees (--trees)" })
}

impl Aligner {
    /// For each example, one or more equally likely alignments. All keep the example's name links.
    pub fn align(
        self,
        corpus: &Corpus,
        seed: u64,
    ) -> Result<Vec<Vec<Alignment>>, MissingAnnotation> {
        let best = match self {
            Self::Sampled => return Ok(sampler::align(corpus, seed)),
            Self::Model4 => model4::align(corpus),
            Self::Depdep => {
                require_trees(corpus, "the depdep aligner")?;
                depdep::align(corpus)
            }
            Self::Given => given(corpus),
        };
        Ok(best.into_iter().map(|links| vec![links]).collect())
    }
}

fn given(corpus: &Corpus) -> Vec<Alignment> {
    let examples = &corpus.examples;
    let lacking = examples.iter().filter(|e| e.given.is_none() && !e.words.is_empty()).count();
    let mut alignments = vec![Vec::new(); examples.len()];
    if lacking > 0 {
        warn!("{lacking} sentences come without alignments, so Model 4 aligns them");
        alignments = model4::align(corpus);
    }
    for (links, example) in alignments.iter_mut().zip(examples) {
        if let Some(given) = &example.given {
            links.clone_from(given);
            example.names.iter().for_each(|name| links[name.word] = Some(name.edge as u32));
        }
    }
    alignments
}
