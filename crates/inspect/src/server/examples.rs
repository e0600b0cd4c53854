//! Inputs for the page to offer.

use semtrans::internal::{self, read_graph, readable};
use semtrans::{Model, Options, Status};
use semtrans_text::{InputError, Lines};
use serde::Serialize;

const STOCK: &str = include_str!("../../page/examples.tsv");
/// How many training sentences a language shows.
const OWN: usize = 3;

#[derive(Clone, Debug, Serialize)]
pub struct Example {
    /// `None` for a graph.
    language: Option<String>,
    text: String,
}

impl Example {
    /// A line is a language of the model or `graph`, then a tab and the input.
    pub fn read(lines: Lines, model: &Model) -> Result<Vec<Self>, InputError> {
        let file = lines.name().to_owned();
        let mut examples = Vec::new();
        for line in lines {
            let line = line?;
            let fault = |cause: String| InputError::on_line(&file, line.number, cause);
            let (language, text) = match line.text.split_once('\t') {
                Some(("graph", text)) => (None, text),
                Some((code, text)) => (
                    Some(internal::resolve(model, code).map_err(|error| fault(error.to_string()))?),
                    text,
                ),
                None if line.text.trim().is_empty() => continue,
                None => return Err(fault("expected a language or 'graph', a tab and text".into())),
            };
            examples.push(Self { language: language.map(Into::into), text: text.trim().into() });
        }
        Ok(examples)
    }

    /// The stock examples that suit the model. A language that none suits shows training sentences.
    pub fn stock(model: &Model) -> Vec<Self> {
        let stock = |code: &str| {
            let lines = STOCK.lines().filter_map(|line| line.split_once('\t'));
            Vec::from_iter(lines.filter(|line| line.0 == code).map(|line| line.1.to_owned()))
        };
        let mut graphs = stock("graph");
        graphs.retain(|graph| model.languages().any(|code| can_say(model, code, graph)));
        let mut examples = Vec::new();
        for code in model.languages() {
            let Ok(own) = internal::examples(model, code, OWN) else { continue };
            let mut texts = stock(code);
            texts.retain(|text| meaning(model, code, text).is_some());
            if texts.is_empty() {
                texts = own;
            }
            if graphs.is_empty() {
                graphs.extend(texts.iter().filter_map(|text| meaning(model, code, text)));
            }
            examples
                .extend(texts.into_iter().map(|text| Self { language: Some(code.into()), text }));
        }
        examples.extend(graphs.into_iter().map(|text| Self { language: None, text }));
        examples
    }
}

fn meaning(model: &Model, language: &str, sentence: &str) -> Option<String> {
    let outcome = model.parse(language, sentence, &Options::default()).ok()?;
    outcome.graph().filter(|_| outcome.status() == Status::Full).map(readable)
}

fn can_say(model: &Model, language: &str, text: &str) -> bool {
    let generate = |graph| model.generate(language, &internal::graph(graph), &Options::new()).ok();
    let outcome = read_graph("example", text, None).ok().and_then(generate);
    outcome.is_some_and(|outcome| outcome.status() == Status::Full)
}
