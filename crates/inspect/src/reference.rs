//! Finds a reference among the candidates, or the stage at which it was lost.

use semtrans_formats::recast;
use semtrans_graph::{Graph, split_attribute};
use semtrans_model::{Candidate, Error, Model, Options, Outcome};
use semtrans_text::{is_punctuation, tokenize};
use serde::Serialize;

use crate::Task;
use crate::task::read_graph;

/// How many candidates are searched for a reference that is not among those shown.
const DEPTH: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    Found,
    Outscored,
    Pruned,
    NoRule,
    UnknownWord,
    /// Pruned or without a rule, where the system cannot tell which.
    Unreached,
    Unreadable,
}

#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    pub text: String,
    pub fate: Fate,
    /// From 1.
    pub rank: Option<usize>,
    pub message: String,
}

impl Verdict {
    /// `outcome` is what `task` gave with `options`. The reference of a parse is a graph.
    pub fn reach(
        model: &Model,
        task: Task,
        options: &Options,
        outcome: &Outcome,
        reference: &str,
    ) -> Result<Self, Error> {
        let verdict = |fate, rank, message| Self { text: reference.into(), fate, rank, message };
        let goal = match task {
            Task::Parse { source } => match read_graph("reference", reference, None) {
                Ok(graph) => {
                    let recast = recast(&graph, model.notation(source)?);
                    Goal::Graph(recast.map_or_else(|_| graph.canonical(), |g| g.canonical()))
                }
                Err(fault) => return Ok(verdict(Fate::Unreadable, None, fault.cause)),
            },
            _ => Goal::Letters(words(reference).concat()),
        };
        if let Some((rank, _)) = goal.find(outcome) {
            return Ok(verdict(Fate::Found, Some(rank), format!("it is candidate {rank}")));
        }
        let deeper = search_deeper(model, task, options, outcome)?;
        if let Some((rank, behind)) = goal.find(&deeper) {
            let message =
                format!("a deeper search has it at rank {rank}, {behind:.2} behind the best");
            return Ok(verdict(Fate::Outscored, Some(rank), message));
        }
        let (fate, message) = match (task, &goal) {
            (Task::Parse { source }, Goal::Graph(graph)) => {
                lost_graph(model, source, &deeper, graph)?
            }
            _ => lost_sentence(model, task.target().unwrap_or_default(), &deeper, reference),
        };
        Ok(verdict(fate, None, message))
    }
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
            Self::Graph(graph) => candidate.meaning.graph.canonical() == *graph,
            Self::Letters(letters) => {
                candidate.realisation.is_some_and(|r| words(&r.text).concat() == *letters)
            }
        };
        let best = outcome.candidates().next()?.score();
        let (rank, found) = (1..).zip(outcome.candidates()).find(|(_, c)| is_goal(c))?;
        Some((rank, best - found.score()))
    }
}

fn words(text: &str) -> Vec<String> {
    tokenize(&text.to_lowercase()).into_iter().filter(|token| !is_punctuation(token)).collect()
}

fn search_deeper(
    model: &Model,
    task: Task,
    options: &Options,
    shown: &Outcome,
) -> Result<Outcome, Error> {
    let k = options.k.max(DEPTH);
    let options = Options { k, explain: false, min_confidence: 0.0, ..*options };
    match (task, shown.meanings.first()) {
        (Task::Translate { source, target }, _) => {
            model.translate(source, target, &shown.input, &options)
        }
        (Task::Parse { source }, _) => model.parse(source, &shown.input, &options),
        (Task::Generate { target }, Some(meaning)) => {
            model.generate(target, &shown.input, &meaning.graph, &options)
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
    let unknown = quoted(outcome.unknown_tokens.iter().map(|&at| outcome.tokens[at].as_str()));
    let unknown = unknown.map(|words| format!("the source language has no {words}"));
    unknown
        .map(|message| (Fate::UnknownWord, message))
        .or_else(|| outcome.cause.clone().map(|cause| (Fate::NoRule, cause)))
}

fn lost_graph(
    model: &Model,
    source: &str,
    deeper: &Outcome,
    graph: &Graph,
) -> Result<(Fate, String), Error> {
    let mut lacking = Vec::new();
    for edge in graph.edges().iter().filter(|edge| edge.nodes.len() == 1) {
        if split_attribute(&edge.label).is_none() && model.rules(source, &edge.label)?.is_empty() {
            lacking.push(edge.label.as_str());
        }
    }
    let no_rule = quoted(lacking).map(|labels| (Fate::NoRule, format!("no rule gives {labels}")));
    Ok(no_rule.or_else(|| lost_in_source(deeper)).unwrap_or_else(|| unreached(deeper, None)))
}

fn lost_sentence(model: &Model, target: &str, deeper: &Outcome, reference: &str) -> (Fate, String) {
    let Ok(language) = model.analyser(target) else {
        let said: Vec<_> = deeper.candidates().filter_map(|c| c.realisation).collect();
        let said: Vec<_> = said.iter().flat_map(|realisation| words(&realisation.text)).collect();
        let wanted = words(reference);
        let unsaid = wanted.iter().filter(|word| !said.contains(word)).map(String::as_str);
        return lost_in_source(deeper).unwrap_or_else(|| unreached(deeper, quoted(unsaid)));
    };
    if let Some(at) = deeper.meanings.iter().position(|m| language.can_say(&m.graph, reference)) {
        let message = format!("rules derive it from graph {}, but the search drops it", at + 1);
        return (Fate::Pruned, message);
    }
    let tokens = language.read(reference);
    if let Some(words) = quoted(tokens.unknown.iter().map(|&at| tokens.texts[at].as_str())) {
        return (Fate::UnknownWord, format!("the target language has no {words}"));
    }
    let no_rule = "its words are known, but no rules derive it from any graph of the input";
    lost_in_source(deeper).unwrap_or((Fate::NoRule, no_rule.into()))
}

fn unreached(deeper: &Outcome, unsaid: Option<String>) -> (Fate, String) {
    let count = deeper.candidates().len();
    let unsaid = unsaid.map_or(String::new(), |words| format!(", and none of them has {words}"));
    (Fate::Unreached, format!("it is not among the {count} candidates of a deeper search{unsaid}"))
}
