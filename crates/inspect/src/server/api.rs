//! The JSON routes. Their answers are those of `--format json`.

use semtrans_formats::Format;
use semtrans_model::{Error, Model, Options, Outcome, Search};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Example;
use super::http::{MAX_BODY, Refusal};
use crate::task::read_graph;
use crate::{Inspection, Task, Verdict};

const MAX_K: usize = 100;
const MAX_WORDS: usize = 60;
const MAX_NODES: usize = 100;
/// In words or nodes. The lattice search costs many times as much as the others.
const MAX_FOR_LATTICE: usize = 20;
const MAX_EDGES: usize = 800;
const MAX_REFERENCE: usize = 1000;

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let is_asked_for = matches!(error, Error::UnknownLanguage { .. } | Error::Invalid(_));
        Self::new(if is_asked_for { 400 } else { 500 }, error)
    }
}

pub fn describe(model: &Model, examples: &[Example]) -> Result<Value, Error> {
    let info = model.info()?;
    let languages = info.languages.iter().map(|language| {
        json!({
            "code": language.code,
            "system": language.system,
            "parses": model.analyser(&language.code).is_ok(),
            "sizes": language.sizes,
        })
    });
    Ok(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "languages": languages.collect::<Vec<_>>(),
        "examples": examples,
        "limits": {
            "body": MAX_BODY,
            "k": MAX_K,
            "words": MAX_WORDS,
            "nodes": MAX_NODES,
            "lattice": MAX_FOR_LATTICE,
            "edges": MAX_EDGES,
            "reference": MAX_REFERENCE,
        },
    }))
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a JSON object")]
struct Request {
    src: Option<String>,
    tgt: Option<String>,
    lang: Option<String>,
    text: Option<String>,
    graph: Option<String>,
    from: Option<String>,
    k: Option<usize>,
    search: Option<Search>,
    pivot_only: bool,
    min_confidence: f64,
    tokenized: bool,
    explain: bool,
    reference: Option<String>,
}

fn required<'a>(name: &str, field: &'a Option<String>) -> Result<&'a str, Refusal> {
    field.as_deref().ok_or_else(|| Refusal::new(400, format!("the field '{name}' is missing")))
}

fn limit(what: &str, count: usize, unit: &str, limit: usize) -> Result<(), Refusal> {
    let cause = || format!("the {what} has {count} {unit}, and the limit is {limit}");
    if count > limit { Err(Refusal::new(413, cause())) } else { Ok(()) }
}

impl Request {
    fn read(body: &[u8]) -> Result<(Self, Options), Refusal> {
        let request: Self = serde_json::from_slice(body)
            .map_err(|error| Refusal::new(400, format!("the body is not a request: {error}")))?;
        let Self { search, pivot_only, min_confidence, explain, .. } = request;
        let k = request.k.unwrap_or(1);
        if !(1..=MAX_K).contains(&k) {
            return Err(Refusal::new(400, format!("k is {k}, but must be from 1 to {MAX_K}")));
        }
        let reference = request.reference.as_deref().unwrap_or_default();
        limit("reference", reference.chars().count(), "characters", MAX_REFERENCE)?;
        let options =
            Options { k, search, pivot_only, min_confidence, explain, ..Options::default() };
        Ok((request, options))
    }

    fn limit_work(&self, what: &str, count: usize, unit: &str, most: usize) -> Result<(), Refusal> {
        match self.search {
            Some(Search::Lattice) => {
                limit(&format!("{what} for a lattice search"), count, unit, MAX_FOR_LATTICE)
            }
            _ => limit(what, count, unit, most),
        }
    }

    fn sentence(&self, model: &Model, language: &str) -> Result<&str, Refusal> {
        let text = required("text", &self.text)?;
        limit("text", text.chars().count(), "characters", semtrans_model::MAX_CHARACTERS)?;
        self.limit_work(
            "text",
            model.analyser(language)?.read(text).texts.len(),
            "words",
            MAX_WORDS,
        )?;
        Ok(text)
    }

    fn answer(
        &self,
        model: &Model,
        task: Task,
        options: &Options,
        outcome: &Outcome,
    ) -> Result<Value, Refusal> {
        let reference = self.reference.as_deref().filter(|text| !text.trim().is_empty());
        let reach = |reference| Verdict::reach(model, task, options, outcome, reference);
        let verdict = reference.map(reach).transpose()?;
        let inspection =
            Inspection { task, outcome, verdict: verdict.as_ref(), tokenized: self.tokenized };
        Ok(inspection.to_json(self.explain))
    }
}

pub fn translate(model: &Model, body: &[u8]) -> Result<Value, Refusal> {
    let (request, options) = Request::read(body)?;
    let (source, target) = (required("src", &request.src)?, required("tgt", &request.tgt)?);
    let outcome = model.translate(source, target, request.sentence(model, source)?, &options)?;
    request.answer(model, Task::Translate { source, target }, &options, &outcome)
}

pub fn parse(model: &Model, body: &[u8]) -> Result<Value, Refusal> {
    let (request, options) = Request::read(body)?;
    let source = required("lang", &request.lang)?;
    let outcome = model.parse(source, request.sentence(model, source)?, &options)?;
    request.answer(model, Task::Parse { source }, &options, &outcome)
}

pub fn generate(model: &Model, body: &[u8]) -> Result<Value, Refusal> {
    let (request, options) = Request::read(body)?;
    let (target, text) = (required("lang", &request.lang)?, required("graph", &request.graph)?);
    let format = request.from.as_deref().map(str::parse::<Format>).transpose();
    let format = format.map_err(|error| Refusal::new(400, error))?;
    let graph = read_graph("graph", text, format).map_err(|error| Refusal::new(400, error))?;
    request.limit_work("graph", graph.node_count(), "nodes", MAX_NODES)?;
    limit("graph", graph.edges().len(), "edges", MAX_EDGES)?;
    let outcome = model.generate(target, text, &graph, &options)?;
    request.answer(model, Task::Generate { target }, &options, &outcome)
}
