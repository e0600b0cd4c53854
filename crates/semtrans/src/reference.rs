//! Finds a reference among the candidates, or the stage at which it was lost.

use semtrans_formats::recast;
use semtrans_graph::{Graph, split_attribute};
use semtrans_text::{is_punctuation, tokenize};
use serde::Serialize;

use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::input::read_graph;
use crate::options::Options;
use crate::outcome::{Candidate, Outcome, Task};
use crate::pipeline;

/// How many candidates are searched for a reference that is not among those shown, and how widely.
const DEPTH: usize = 200;
const WIDTH: usize = 5;

/// What became of an expected answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fate {
    /// It is one of the candidates.
    Found,
    /// The model prefers others.
    Outscored,
    /// Rules derive it, but the search drops it.
    Pruned,
    /// No rules derive it.
    NoRule,
    /// It, or the input, has a word that the model lacks.
    UnknownWord,
    /// Pruned or without a rule, where the system cannot tell which.
    Unreached,
    /// It should be a graph, and is not.
    Unreadable,
}

/// The [`Fate`] of an expected answer, with the reason.
#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    text: String,
    fate: Fate,
    rank: Option<usize>,
    message: String,
}

impl Verdict {
    /// What became of it.
    pub fn fate(&self) -> Fate {
        self.fate
    }

    /// Its place in the list, or in a longer one, counted from 1.
    pub fn rank(&self) -> Option<usize> {
        self.rank
    }

    /// The reason, for people.
    pub fn message(&self) -> &str {
        &self.message
    }
}

pub fn find(catalogue: &Catalogue, outcome: &Outcome, reference: &str) -> Result<Verdict, Error> {
    let verdict = |fate, rank, message| Ok(Verdict { text: reference.into(), fate, rank, message });
    let task = &outcome.findings.task;
    let goal = match task {
        Task::Parse { source } => match read_graph("reference", reference, None) {
            Ok(graph) => {
                let recast = recast(&graph, catalogue.analysing(source)?.notation);
                Goal::Graph(recast.map_or_else(|_| graph.canonical(), |g| g.canonical()))
            }
            Err(fault) => return verdict(Fate::Unreadable, None, fault.cause),
        },
        _ => Goal::Letters(words(reference).concat()),
    };
    if let Some((rank, _)) = goal.find(outcome) {
        return verdict(Fate::Found, Some(rank), format!("it is candidate {rank}"));
    }
    let deeper = search_deeper(catalogue, outcome)?;
    let (fate, message) = match (goal.find(&deeper), task, &goal) {
        (Some((1, _)), ..) if outcome.cause().is_none() => {
            (Fate::Pruned, "the search drops it, and a wider one puts it first".into())
        }
        (Some((rank, behind)), ..) => {
            let message =
                format!("a deeper search has it at rank {rank}, {behind:.2} behind the best");
            return verdict(Fate::Outscored, Some(rank), message);
        }
        (None, Task::Parse { source }, Goal::Graph(graph)) => {
            lost_graph(catalogue, source, &deeper, graph)?
        }
        (None, Task::Translate { target, .. } | Task::Generate { target }, _) => {
            lost_sentence(catalogue, target, &deeper, reference)?
        }
        (None, Task::Parse { .. }, _) => unreached(&deeper, None),
    };
    verdict(fate, None, message)
}

enum Goal {
    /// In canonical form.
    Graph(Graph),
    /// Without case, spaces and punctuation, in which references differ by convention.
    Letters(String),
}

impl Goal {
    /// Its rank, and how far its score is below the best.
    fn find(&self, outcome: &Outcome) -> Option<(usize, f64)> {
        let is_goal = |candidate: &Candidate| match self {
            Self::Graph(graph) => candidate.graph().0.canonical() == *graph,
            Self::Letters(letters) => {
                candidate.text().is_some_and(|t| words(t).concat() == *letters)
            }
        };
        let best = outcome.candidates().first()?.score();
        let (rank, found) = (1..).zip(outcome.candidates()).find(|(_, c)| is_goal(c))?;
        Some((rank, best - found.score()))
    }
}

fn words(text: &str) -> Vec<String> {
    tokenize(&text.to_lowercase()).into_iter().filter(|token| !is_punctuation(token)).collect()
}

fn search_deeper(catalogue: &Catalogue, shown: &Outcome) -> Result<Outcome, Error> {
    let (findings, input) = (&shown.findings, shown.input());
    let options = Options {
        k: findings.options.k.max(DEPTH),
        width: findings.options.width.max(WIDTH),
        ..findings.options.clone().explain(false).lattice(false).min_confidence(0.0)
    };
    match (&findings.task, findings.meanings.first()) {
        (Task::Translate { source, target }, _) => {
            pipeline::translate(catalogue, source, target, input, &options)
        }
        (Task::Parse { source }, _) => pipeline::parse(catalogue, source, input, &options),
        (Task::Generate { target }, Some(meaning)) => {
            pipeline::generate(catalogue, target, input, &meaning.graph, &options)
        }
        (Task::Generate { .. }, None) => Ok(shown.clone()),
    }
}

fn quoted<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let words: Vec<_> = words.into_iter().map(|word| format!("“{word}”")).collect();
    (!words.is_empty()).then(|| words.join(", "))
}

/// What went wrong with the input, if anything.
fn lost_in_source(outcome: &Outcome) -> Option<(Fate, String)> {
    let findings = &outcome.findings;
    let unknown = quoted(findings.unknown_tokens.iter().map(|&at| findings.tokens[at].as_str()));
    let unknown = unknown.map(|words| format!("the source language has no {words}"));
    unknown
        .map(|message| (Fate::UnknownWord, message))
        .or_else(|| outcome.cause().map(|cause| (Fate::NoRule, cause.to_owned())))
}

fn lost_graph(
    catalogue: &Catalogue,
    source: &str,
    deeper: &Outcome,
    graph: &Graph,
) -> Result<(Fate, String), Error> {
    let (part, mut lacking) = (catalogue.analysing(source)?, Vec::new());
    for edge in graph.edges().iter().filter(|edge| edge.nodes.len() == 1) {
        if split_attribute(&edge.label).is_none()
            && part.rules(&edge.label)?.is_some_and(|rules| rules.is_empty())
        {
            lacking.push(edge.label.as_str());
        }
    }
    let no_rule = quoted(lacking).map(|labels| (Fate::NoRule, format!("no rule gives {labels}")));
    Ok(no_rule.or_else(|| lost_in_source(deeper)).unwrap_or_else(|| unreached(deeper, None)))
}

fn lost_sentence(
    catalogue: &Catalogue,
    target: &str,
    deeper: &Outcome,
    reference: &str,
) -> Result<(Fate, String), Error> {
    let generator = catalogue.generating(target)?.generator()?;
    let meanings = deeper.findings.meanings.iter();
    let derived: Option<Vec<bool>> =
        meanings.map(|meaning| generator.can_say(&meaning.graph.0, reference)).collect();
    let Some(derived) = derived else {
        let said: Vec<_> =
            deeper.candidates().iter().filter_map(Candidate::text).flat_map(words).collect();
        let wanted = words(reference);
        let unsaid = wanted.iter().filter(|word| !said.contains(word)).map(String::as_str);
        return Ok(lost_in_source(deeper).unwrap_or_else(|| unreached(deeper, quoted(unsaid))));
    };
    if let Some(at) = derived.iter().position(|&is_derived| is_derived) {
        let message = format!("rules derive it from graph {}, but the search drops it", at + 1);
        return Ok((Fate::Pruned, message));
    }
    if let Some(words) = quoted(generator.unknown_words(reference).iter().map(String::as_str)) {
        return Ok((Fate::UnknownWord, format!("the target language has no {words}")));
    }
    let no_rule = "its words are known, but no rules derive it from any graph of the input";
    Ok(lost_in_source(deeper).unwrap_or((Fate::NoRule, no_rule.into())))
}

fn unreached(deeper: &Outcome, unsaid: Option<String>) -> (Fate, String) {
    let count = deeper.candidates().len();
    let unsaid = unsaid.map_or(String::new(), |words| format!(", and none of them has {words}"));
    (Fate::Unreached, format!("it is not among the {count} candidates of a deeper search{unsaid}"))
}
