//! The result for one input.

use semtrans_decode::{Feature, Realisation};
use semtrans_formats::penman;
use semtrans_grammar::Trace;
use semtrans_graph::Graph;
use serde::Serialize;
use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Full,
    Partial,
    Failed,
}

/// One graph that the input may mean, with the ways to say it.
#[derive(Clone, Debug, Default)]
pub struct Meaning {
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

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub input: String,
    /// The source sentence as the model split it.
    pub tokens: Vec<String>,
    /// The positions of the tokens that the language lacks.
    pub unknown_tokens: Vec<usize>,
    /// Best first.
    pub meanings: Vec<Meaning>,
    /// The distinct candidates, best first: a meaning, and one of its realisations.
    pub(crate) ranking: Vec<(usize, Option<usize>)>,
    /// Why there is no candidate.
    pub cause: Option<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a> {
    pub meaning: &'a Meaning,
    pub realisation: Option<&'a Realisation>,
}

impl<'a> Candidate<'a> {
    /// Values times weights sum to the score.
    pub fn features(&self) -> &'a [Feature] {
        self.realisation.map_or(&self.meaning.features, |realisation| &realisation.features)
    }

    pub fn score(&self) -> f64 {
        self.features().iter().map(|feature| feature.value * feature.weight).sum::<f64>() + 0.0
    }
}

impl Outcome {
    pub fn failed(input: impl Into<String>, cause: impl ToString) -> Self {
        Self { input: input.into(), cause: Some(cause.to_string()), ..Self::default() }
    }

    pub fn candidates(&self) -> impl ExactSizeIterator<Item = Candidate<'_>> {
        self.ranking.iter().map(|&(meaning, realisation)| {
            let meaning = &self.meanings[meaning];
            Candidate {
                meaning,
                realisation: realisation.map(|index| &meaning.realisations[index]),
            }
        })
    }

    /// Judged by the best candidate.
    pub fn status(&self) -> Status {
        match self.candidates().next() {
            None => Status::Failed,
            Some(best)
                if best.meaning.skipped.is_empty()
                    && best.realisation.is_none_or(Realisation::is_full) =>
            {
                Status::Full
            }
            Some(_) => Status::Partial,
        }
    }

    /// The words and labels that the best candidate does not account for.
    pub fn unknown(&self) -> Vec<&str> {
        let best = self.candidates().next();
        let skipped = best.map_or(&self.unknown_tokens, |best| &best.meaning.skipped);
        let labels = best.and_then(|best| best.realisation).into_iter().flat_map(|r| &r.unknown);
        skipped.iter().map(|&at| &self.tokens[at]).chain(labels).map(String::as_str).collect()
    }

    /// What `--format json` prints. With `tokenized`, a text is the model's own tokens.
    pub fn to_json(&self, tokenized: bool) -> Value {
        let candidate = |candidate: Candidate| {
            let mut object = serde_json::Map::new();
            if let Some(realisation) = candidate.realisation {
                let text =
                    if tokenized { realisation.tokens.join(" ") } else { realisation.text.clone() };
                object.insert("text".into(), text.into());
            }
            let features = candidate
                .features()
                .iter()
                .map(|f| (f.name.to_string(), json!(f.value * f.weight + 0.0)));
            object.insert("graph".into(), penman::line(&candidate.meaning.graph).into());
            object.insert("score".into(), candidate.score().into());
            object.insert("confidence".into(), candidate.meaning.confidence.into());
            object.insert("features".into(), Value::Object(features.collect()));
            Value::Object(object)
        };
        let candidates: Vec<Value> = self.candidates().map(candidate).collect();
        let mut object = json!({"input": self.input, "status": self.status(), "unknown": self.unknown(), "candidates": candidates});
        if let Some(cause) = &self.cause {
            object["cause"] = cause.as_str().into();
        }
        object
    }
}
