//! The result for one input.

mod candidate;
mod json;

use std::sync::Arc;

use semtrans_decode::{Feature, Lattice, Realisation};
use semtrans_grammar::Trace;
use serde::Serialize;

pub use self::candidate::{Candidate, Step, Term};
use crate::graph::Graph;
use crate::options::Options;

/// How much of the input the best candidate accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// All of it.
    Full,
    /// Words were skipped or pieces glued together. [`Outcome::unknown`] says which.
    Partial,
    /// There is no candidate. [`Outcome::cause`] says why.
    Failed,
}

/// What a model was asked to do.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "name", rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Task {
    Translate { source: String, target: String },
    Parse { source: String },
    Generate { target: String },
}

/// One graph that the input may mean, with the ways to say it.
#[derive(Clone, Debug)]
pub(crate) struct Meaning {
    pub graph: Graph,
    pub confidence: f64,
    /// Of the analysis; none if the input was a graph.
    pub features: Vec<Feature>,
    /// The positions of the tokens whose meaning the graph may lack, unknown words included.
    pub skipped: Vec<usize>,
    /// The derivation of the source sentence.
    pub trace: Option<Trace>,
    /// Best first; none after `parse`. Their traces refer to the edges of `graph`.
    pub realisations: Vec<Realisation>,
}

/// All that was found for an input, which its candidates share.
#[derive(Clone, Debug)]
pub(crate) struct Findings {
    pub task: Task,
    pub options: Options,
    pub input: String,
    /// The source sentence as the model split it.
    pub tokens: Vec<String>,
    /// The positions of the tokens that the language lacks.
    pub unknown_tokens: Vec<usize>,
    /// Best first.
    pub meanings: Vec<Meaning>,
    pub lattice: Option<Lattice>,
}

impl Findings {
    pub fn new(task: Task, options: &Options, input: &str) -> Self {
        Self {
            task,
            options: options.clone(),
            input: input.to_owned(),
            tokens: Vec::new(),
            unknown_tokens: Vec::new(),
            meanings: Vec::new(),
            lattice: None,
        }
    }

    pub fn failed(self, cause: impl ToString) -> Outcome {
        Outcome { findings: self.into(), candidates: Vec::new(), cause: Some(cause.to_string()) }
    }

    /// `ranking` has the candidates, best first: a meaning, and one of its realisations.
    pub fn ranked(mut self, ranking: impl IntoIterator<Item = (usize, Option<usize>)>) -> Outcome {
        if self.options.tokenized {
            let all = self.meanings.iter_mut().flat_map(|meaning| &mut meaning.realisations);
            all.for_each(|realisation| realisation.text = realisation.tokens.join(" "));
        }
        let findings = Arc::new(self);
        let candidate = |place| Candidate::new(findings.clone(), place);
        Outcome { candidates: ranking.into_iter().map(candidate).collect(), findings, cause: None }
    }
}

/// The result for one input. It serialises as the object that `--format json` prints.
///
/// ```
/// # use semtrans::{Model, Options};
/// let result = Model::builtin()?.translate("en", "de", "How big is Texas?", &Options::new())?;
/// let json = serde_json::to_value(&result).unwrap();
/// assert_eq!(json["status"], "full");
/// assert_eq!(json["candidates"][0]["text"].as_str(), result.text());
/// # Ok::<(), semtrans::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) findings: Arc<Findings>,
    candidates: Vec<Candidate>,
    cause: Option<String>,
}

impl Outcome {
    /// The sentence that was given; after generation, the graph.
    pub fn input(&self) -> &str {
        &self.findings.input
    }

    /// How much of the input the best candidate accounts for.
    pub fn status(&self) -> Status {
        match self.candidates.first() {
            None => Status::Failed,
            Some(best)
                if best.meaning().skipped.is_empty()
                    && best.realisation().is_none_or(Realisation::is_full) =>
            {
                Status::Full
            }
            Some(_) => Status::Partial,
        }
    }

    /// The words and labels that the best candidate does not account for.
    pub fn unknown(&self) -> impl Iterator<Item = &str> {
        let (findings, best) = (&self.findings, self.candidates.first());
        let skipped = best.map_or(&findings.unknown_tokens, |best| &best.meaning().skipped);
        let labels = best.and_then(Candidate::realisation).into_iter().flat_map(|r| &r.unknown);
        skipped.iter().map(|&at| &findings.tokens[at]).chain(labels).map(String::as_str)
    }

    /// Why there is no candidate.
    pub fn cause(&self) -> Option<&str> {
        self.cause.as_deref()
    }

    /// Distinct, and best first.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// The text of the best candidate.
    pub fn text(&self) -> Option<&str> {
        self.candidates.first()?.text()
    }

    /// The graph of the best candidate.
    pub fn graph(&self) -> Option<&Graph> {
        self.candidates.first().map(Candidate::graph)
    }

    /// With [`Options::lattice`], the space that generation searched: an acceptor of tokens, and
    /// its symbol table, both in OpenFst's text format. A weight is minus a score of the search.
    /// The search's best strings are then ranked by more features, so the first candidate need not
    /// be the shortest path.
    pub fn lattice(&self) -> Option<(String, String)> {
        self.findings.lattice.as_ref().map(Lattice::to_openfst)
    }
}
