use std::fmt;
use std::sync::Arc;

use semtrans_decode::{Feature, Realisation};
use semtrans_grammar::Trace;

use super::{Findings, Meaning};
use crate::graph::Graph;

/// One possible answer.
#[derive(Clone)]
pub struct Candidate {
    findings: Arc<Findings>,
    /// A meaning, and one of its realisations.
    pub(super) place: (usize, Option<usize>),
}

/// A part of a score, which is the feature's value times its weight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term<'a> {
    /// The feature's name.
    pub name: &'a str,
    /// What the candidate has of it.
    pub value: f64,
    /// What the model gives for one unit of it.
    pub weight: f64,
}

/// One use of a rule in a derivation.
///
/// ```
/// # use semtrans::{Model, Options, Step};
/// fn show(step: Step, depth: usize) {
///     println!("{:depth$}{} → {} / {}", "", step.category(), step.wording(), step.meaning());
///     step.children().for_each(|child| show(child, depth + 2));
/// }
/// let options = Options::new().explain(true);
/// let result = Model::builtin()?.translate("en", "de", "How big is Texas?", &options)?;
/// show(result.candidates()[0].generation().expect("a derivation"), 0);
/// # Ok::<(), semtrans::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    trace: &'a Trace,
    tokens: &'a [String],
}

impl Candidate {
    pub(super) fn new(findings: Arc<Findings>, place: (usize, Option<usize>)) -> Self {
        Self { findings, place }
    }

    pub(crate) fn meaning(&self) -> &Meaning {
        &self.findings.meanings[self.place.0]
    }

    pub(crate) fn realisation(&self) -> Option<&Realisation> {
        Some(&self.meaning().realisations[self.place.1?])
    }

    /// The sentence as a person would write it; `None` for the result of parsing.
    pub fn text(&self) -> Option<&str> {
        Some(&self.realisation()?.text)
    }

    /// The model's own tokens of the text, or after parsing those of the input.
    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.realisation().map_or(&self.findings.tokens, |r| &r.tokens).iter().map(String::as_str)
    }

    /// The meaning.
    pub fn graph(&self) -> &Graph {
        &self.meaning().graph
    }

    /// The probability that the graph is the right one.
    pub fn confidence(&self) -> f64 {
        self.meaning().confidence
    }

    /// Higher is better. Scores compare only within one [`Outcome`](crate::Outcome).
    pub fn score(&self) -> f64 {
        // An empty sum is minus zero.
        self.features().map(|(_, term)| term).sum::<f64>() + 0.0
    }

    /// The named terms whose sum is the score. Which there are depends on the model.
    pub fn features(&self) -> impl Iterator<Item = (&str, f64)> {
        self.terms().map(|term| (term.name, term.value * term.weight + 0.0))
    }

    /// The same terms, each as a value and a weight.
    pub fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        let features = self.realisation().map_or(&self.meaning().features, |r| &r.features);
        features.iter().map(|Feature { name, value, weight }| Term {
            name,
            value: *value,
            weight: *weight,
        })
    }

    /// With [`Options::explain`](crate::Options::explain), how the input gave the graph.
    pub fn analysis(&self) -> Option<Step<'_>> {
        Some(Step { trace: self.meaning().trace.as_ref()?, tokens: &self.findings.tokens })
    }

    /// With [`Options::explain`](crate::Options::explain), how the graph gave the text.
    pub fn generation(&self) -> Option<Step<'_>> {
        let realisation = self.realisation().filter(|_| self.findings.options.explain)?;
        Some(Step { trace: &realisation.trace, tokens: &realisation.tokens })
    }
}

impl fmt::Debug for Candidate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("Candidate");
        shown.field("text", &self.text()).field("graph", self.graph());
        shown.field("score", &self.score()).field("confidence", &self.confidence()).finish()
    }
}

impl<'a> Step<'a> {
    /// The nonterminal that the rule rewrites.
    pub fn category(self) -> &'a str {
        &self.trace.category
    }

    /// The rule's graph side, for people to read.
    pub fn meaning(self) -> &'a str {
        &self.trace.meaning
    }

    /// The rule's string side, for people to read.
    pub fn wording(self) -> &'a str {
        &self.trace.wording
    }

    /// The tokens that this rule itself gives.
    pub fn words(self) -> impl Iterator<Item = &'a str> {
        self.trace.words.iter().filter_map(move |&at| Some(self.tokens.get(at)?.as_str()))
    }

    /// Whether the step only joins pieces that no learned rule joins.
    pub fn is_glue(self) -> bool {
        self.trace.glue
    }

    /// The steps below it, in the order of their words.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Step<'a>> {
        self.trace.children.iter().map(move |trace| Step { trace, ..self })
    }
}
