//! The JSON routes. Their answers are those of `--format json`.

use semtrans::internal::{self, MAX_CHARACTERS, read_graph};
use semtrans::{Error, ErrorKind, Model, Options, Outcome, Search};
use semtrans_formats::Format;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Example;
use super::http::{MAX_BODY, Refusal};
use crate::Inspection;

const MAX_K: usize = 100;
const MAX_WORDS: usize = 60;
const MAX_NODES: usize = 100;
const MAX_WIDTH: usize = 5;
const MAX_EDGES: usize = 800;
const MAX_REFERENCE: usize = 1000;

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let is_asked_for =
            matches!(error.kind(), ErrorKind::UnknownLanguage | ErrorKind::InvalidInput);
        Self::new(if is_asked_for { 400 } else { 500 }, error)
    }
}

pub fn describe(model: &Model, examples: &[Example]) -> Result<Value, Error> {
    let info = internal::info(model)?;
    let languages = info.languages.iter().map(|language| {
        json!({
            "code": language.code,
            "system": language.system,
            "parses": model.can_parse(&language.code),
            "generates": model.can_generate(&language.code),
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
            "lattice": MAX_WORDS,
            "width": MAX_WIDTH,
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
    search: Option<SearchName>,
    width: Option<usize>,
    pivot_only: bool,
    min_confidence: f64,
    tokenized: bool,
    explain: bool,
    reference: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SearchName {
    Lattice,
    Cube,
    Rerank,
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
        let (k, width) = (request.k.unwrap_or(1), request.width.unwrap_or(1));
        for (name, value, most) in [("k", k, MAX_K), ("width", width, MAX_WIDTH)] {
            if !(1..=most).contains(&value) {
                let cause = format!("{name} is {value}, but must be from 1 to {most}");
                return Err(Refusal::new(400, cause));
            }
        }
        let reference = request.reference.as_deref().unwrap_or_default();
        limit("reference", reference.chars().count(), "characters", MAX_REFERENCE)?;
        let options = (Options::new().k(k).width(width).pivot_only(request.pivot_only))
            .min_confidence(request.min_confidence)
            .tokenized(request.tokenized)
            .explain(request.explain);
        let options = match request.search {
            Some(SearchName::Lattice) => options.search(Search::Lattice),
            Some(SearchName::Cube) => options.search(Search::Cube),
            Some(SearchName::Rerank) => options.search(Search::Rerank),
            None => options,
        };
        Ok((request, options))
    }

    fn sentence(&self, model: &Model, language: &str) -> Result<&str, Refusal> {
        let text = required("text", &self.text)?;
        limit("text", text.chars().count(), "characters", MAX_CHARACTERS)?;
        limit("text", internal::count_words(model, language, text)?, "words", MAX_WORDS)?;
        Ok(text)
    }

    fn answer(&self, model: &Model, outcome: &Outcome) -> Result<Value, Refusal> {
        let reference = self.reference.as_deref().filter(|text| !text.trim().is_empty());
        let verdict = reference.map(|text| model.find_reference(outcome, text)).transpose()?;
        Ok(Inspection { outcome, verdict: verdict.as_ref() }.to_json())
    }
}

pub fn translate(model: &Model, body: &[u8]) -> Result<Value, Refusal> {
    let (request, options) = Request::read(body)?;
    let (source, target) = (required("src", &request.src)?, required("tgt", &request.tgt)?);
    let outcome = model.translate(source, target, request.sentence(model, source)?, &options)?;
    request.answer(model, &outcome)
}

pub fn parse(model: &Model, body: &[u8]) -> Result<Value, Refusal> {
    let (request, options) = Request::read(body)?;
    let source = required("lang", &request.lang)?;
    request.answer(model, &model.parse(source, request.sentence(model, source)?, &options)?)
}

pub fn generate(model: &Model, body: &[u8]) -> Result<Value, Refusal> {
    let (request, options) = Request::read(body)?;
    let (target, text) = (required("lang", &request.lang)?, required("graph", &request.graph)?);
    let format = request.from.as_deref().map(str::parse::<Format>).transpose();
    let format = format.map_err(|error| Refusal::new(400, error))?;
    let graph = read_graph("graph", text, format).map_err(|error| Refusal::new(400, error))?;
    limit("graph", graph.node_count(), "nodes", MAX_NODES)?;
    limit("graph", graph.edges().len(), "edges", MAX_EDGES)?;
    let outcome = internal::generate(model, target, text, &internal::graph(graph), &options)?;
    request.answer(model, &outcome)
}
