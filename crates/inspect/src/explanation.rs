//! A result with all that is known of it, as the page reads it.

use semtrans_formats::{Format, Notation, penman};
use semtrans_graph::Graph;
use semtrans_model::{Candidate, Meaning, Outcome, Realisation};
use serde_json::{Value, json};

use crate::{Picture, Task, Verdict};

#[derive(Clone, Copy)]
pub struct Inspection<'a> {
    pub task: Task<'a>,
    pub outcome: &'a Outcome,
    pub verdict: Option<&'a Verdict>,
    /// Whether a text is the model's own tokens.
    pub tokenized: bool,
}

impl Inspection<'_> {
    /// What `--format json` prints.
    pub fn to_json(&self, explain: bool) -> Value {
        let mut object = self.outcome.to_json(self.tokenized);
        if let Some(verdict) = self.verdict {
            object["reference"] = json!(verdict);
        }
        if explain {
            let meanings: Vec<_> = self.outcome.meanings.iter().map(|m| self.meaning(m)).collect();
            object["explanation"] = json!({
                "task": self.task,
                "tokens": self.outcome.tokens,
                "unknown": self.outcome.unknown_tokens,
                "meanings": meanings,
            });
        }
        object
    }

    /// Of a realisation, else of the graph itself.
    pub(crate) fn text(&self, candidate: Candidate) -> String {
        match candidate.realisation {
            Some(realisation) if self.tokenized => realisation.tokens.join(" "),
            Some(realisation) => realisation.text.clone(),
            None => readable(&candidate.meaning.graph),
        }
    }

    fn meaning(&self, meaning: &Meaning) -> Value {
        let edges = meaning.graph.edges().iter();
        let edges = edges.map(|edge| json!({"label": edge.label, "nodes": edge.nodes}));
        let realisations = meaning.realisations.iter().map(|r| self.realisation(meaning, r));
        json!({
            "graph": readable(&meaning.graph),
            "edges": edges.collect::<Vec<_>>(),
            "svg": Picture::Svg.draw(&meaning.graph).ok(),
            "confidence": meaning.confidence,
            "features": meaning.features,
            "skipped": meaning.skipped,
            "derivation": meaning.trace,
            "realisations": realisations.collect::<Vec<_>>(),
        })
    }

    fn realisation(&self, meaning: &Meaning, realisation: &Realisation) -> Value {
        let is_this = |c: Candidate| c.realisation.is_some_and(|r| std::ptr::eq(r, realisation));
        json!({
            "rank": self.outcome.candidates().position(is_this).map(|place| place + 1),
            "text": self.text(Candidate { meaning, realisation: Some(realisation) }),
            "tokens": realisation.tokens,
            "score": realisation.score(),
            "features": realisation.features,
            "unknown": realisation.unknown,
            "derivation": realisation.trace,
        })
    }
}

/// On one line: a term as a term, and all else as PENMAN.
pub(crate) fn readable(graph: &Graph) -> String {
    let term = (Notation::of(graph) == Notation::Funql).then(|| Format::Funql.write(graph).ok());
    term.flatten().unwrap_or_else(|| penman::line(graph))
}
