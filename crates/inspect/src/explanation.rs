//! A result with all that is known of it, as the page reads it.

use semtrans::internal::{graphs, hypergraph, readable};
use semtrans::{Candidate, Outcome, Verdict};
use serde_json::{Value, json};

use crate::Picture;

#[derive(Clone, Copy)]
pub struct Inspection<'a> {
    pub outcome: &'a Outcome,
    pub verdict: Option<&'a Verdict>,
}

impl Inspection<'_> {
    /// What `--format json` prints. An explanation gets a picture of each graph.
    pub fn to_json(&self) -> Value {
        let mut object = json!(self.outcome);
        if let Some(verdict) = self.verdict {
            object["reference"] = json!(verdict);
        }
        let meanings = object.pointer_mut("/explanation/meanings").and_then(Value::as_array_mut);
        for (meaning, graph) in meanings.into_iter().flatten().zip(graphs(self.outcome)) {
            meaning["svg"] = json!(Picture::Svg.draw(hypergraph(graph)).ok());
        }
        object
    }
}

/// Its sentence, or else its graph.
pub(crate) fn text(candidate: &Candidate) -> String {
    candidate.text().map_or_else(|| readable(candidate.graph()), String::from)
}
