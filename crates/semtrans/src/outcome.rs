use crate::Graph;

/// How much of the input the best candidate accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// All of it.
    Full,
    /// Words were skipped or pieces glued together. [`Outcome::unknown`] says which.
    Partial,
    /// There is no candidate. [`Outcome::cause`] says why.
    Failed,
}

/// The result for one input.
#[derive(Clone, Debug)]
pub struct Outcome {
    status: Status,
    unknown: Vec<String>,
    cause: Option<String>,
    candidates: Vec<Candidate>,
}

/// One possible answer.
#[derive(Clone, Debug)]
pub struct Candidate {
    text: Option<String>,
    tokens: Vec<String>,
    graph: Graph,
    confidence: f64,
    features: Vec<(String, f64)>,
}

impl Outcome {
    pub(crate) fn new(outcome: semtrans_model::Outcome) -> Self {
        let candidate = |candidate: semtrans_model::Candidate| Candidate {
            text: candidate.realisation.map(|realisation| realisation.text.clone()),
            tokens: candidate.realisation.map_or(&outcome.tokens, |r| &r.tokens).clone(),
            graph: Graph(candidate.meaning.graph.clone()),
            confidence: candidate.meaning.confidence,
            features: candidate
                .features()
                .iter()
                .map(|f| (f.name.to_string(), f.value * f.weight))
                .collect(),
        };
        Self {
            status: match outcome.status() {
                semtrans_model::Status::Full => Status::Full,
                semtrans_model::Status::Partial => Status::Partial,
                semtrans_model::Status::Failed => Status::Failed,
            },
            unknown: outcome.unknown().into_iter().map(Into::into).collect(),
            candidates: outcome.candidates().map(candidate).collect(),
            cause: outcome.cause,
        }
    }

    /// How much of the input the best candidate accounts for.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The words and labels that the best candidate does not account for.
    pub fn unknown(&self) -> impl Iterator<Item = &str> {
        self.unknown.iter().map(String::as_str)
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
}

impl Candidate {
    /// The sentence as a person would write it; `None` for the result of parsing.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// The model's own tokens of the text, or after parsing those of the input.
    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(String::as_str)
    }

    /// The meaning.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The probability that the graph is the right one.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }

    /// Higher is better. Scores compare only within one [`Outcome`].
    pub fn score(&self) -> f64 {
        self.features().map(|(_, term)| term).sum()
    }

    /// The named terms whose sum is the score. Which there are depends on the model.
    pub fn features(&self) -> impl Iterator<Item = (&str, f64)> {
        self.features.iter().map(|(name, term)| (name.as_str(), *term))
    }
}
