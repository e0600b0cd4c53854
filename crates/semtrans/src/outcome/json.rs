//! A result as `--format json` prints it.

use semtrans_decode::Realisation;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use super::{Candidate, Meaning, Outcome};

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let explain = self.findings.options.explain;
        let length = 4 + usize::from(self.cause.is_some()) + usize::from(explain);
        let mut object = serializer.serialize_map(Some(length))?;
        object.serialize_entry("input", self.input())?;
        object.serialize_entry("status", &self.status())?;
        object.serialize_entry("unknown", &Vec::from_iter(self.unknown()))?;
        object.serialize_entry("candidates", &self.candidates)?;
        if let Some(cause) = &self.cause {
            object.serialize_entry("cause", cause)?;
        }
        if explain {
            object.serialize_entry("explanation", &self.explanation())?;
        }
        object.end()
    }
}

impl Serialize for Candidate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(4 + usize::from(self.text().is_some())))?;
        if let Some(text) = self.text() {
            object.serialize_entry("text", text)?;
        }
        object.serialize_entry("graph", self.graph())?;
        object.serialize_entry("score", &self.score())?;
        object.serialize_entry("confidence", &self.confidence())?;
        object.serialize_entry("features", &Value::from_iter(self.features()))?;
        object.end()
    }
}

impl Outcome {
    fn explanation(&self) -> Value {
        let meanings = self.findings.meanings.iter().enumerate();
        json!({
            "task": self.findings.task,
            "tokens": self.findings.tokens,
            "unknown": self.findings.unknown_tokens,
            "meanings": Vec::from_iter(meanings.map(|(at, meaning)| self.meaning(at, meaning))),
        })
    }

    fn meaning(&self, at: usize, meaning: &Meaning) -> Value {
        let edges = meaning.graph.0.edges().iter();
        let edges = edges.map(|edge| json!({"label": edge.label, "nodes": edge.nodes}));
        let realisation = |(index, realisation): (usize, &Realisation)| {
            let place = self.candidates.iter().position(|each| each.place == (at, Some(index)));
            json!({
                "rank": place.map(|place| place + 1),
                "text": realisation.text,
                "tokens": realisation.tokens,
                "score": realisation.score(),
                "features": realisation.features,
                "unknown": realisation.unknown,
                "derivation": realisation.trace,
            })
        };
        json!({
            "graph": meaning.graph.readable(),
            "edges": Vec::from_iter(edges),
            "confidence": meaning.confidence,
            "features": meaning.features,
            "skipped": meaning.skipped,
            "derivation": meaning.trace,
            "realisations": Vec::from_iter(meaning.realisations.iter().enumerate().map(realisation)),
        })
    }
}
