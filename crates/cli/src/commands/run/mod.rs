//! `semtrans translate`, `parse` and `generate`: what the three share.

mod generate;
mod parse;
mod render;
mod translate;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use semtrans_formats::Format;
use semtrans_model::{Model, Options, Search, Status};
use semtrans_text::InputError;
use tracing::warn;

pub use self::generate::{GenerateArgs, generate};
pub use self::parse::{ParseArgs, parse};
use self::render::{Layout, Renderer};
pub use self::translate::{TranslateArgs, translate};
use crate::Globals;
use crate::batch::for_each_in_order;
use crate::failure::{Failure, Outcome};
use crate::streams::{Input, Output};

#[derive(clap::Args)]
pub struct ModelArg {
    /// Folder of the model [default: the built-in one, of US geography]
    #[arg(long, value_name = "DIR")]
    model: Option<PathBuf>,
}

impl ModelArg {
    pub fn open(&self) -> Outcome<Model> {
        Ok(Model::open(self.model.as_deref())?)
    }
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    model: ModelArg,
    /// How many distinct candidates to give
    #[arg(short, value_name = "N", default_value_t = 1)]
    k: usize,
    /// How to print the results
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Layout,
    /// Print the model's own tokens, joined by spaces, for scoring
    #[arg(long)]
    tokenized: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
struct Realising {
    /// How the language model is applied [default: the search that the model was tuned with]
    #[arg(long, ignore_case = true, value_parser = searches())]
    search: Option<Search>,
}

#[derive(clap::Args)]
struct Declining {
    /// Decline a sentence whose best graph has less confidence, from 0 to 1
    #[arg(long, value_name = "P", default_value_t = 0.0)]
    min_confidence: f64,
}

fn searches() -> impl TypedValueParser<Value = Search> {
    PossibleValuesParser::new(["lattice", "cube", "rerank"]).map(|name| {
        match name.to_lowercase().as_str() {
            "lattice" => Search::Lattice,
            "cube" => Search::Cube,
            _ => Search::Rerank,
        }
    })
}

pub fn graph_formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::GRAPHS.map(Format::name))
        .try_map(|name| name.to_lowercase().parse::<Format>())
}

/// One input's result, and where the input stood.
struct Answer {
    place: InputError,
    outcome: semtrans_model::Outcome,
    /// Whether the file could not be read here, which fails the run as well as the item.
    is_unreadable: bool,
}

impl Answer {
    fn unreadable(fault: InputError) -> Self {
        Self {
            outcome: semtrans_model::Outcome::failed("", &fault.cause),
            place: fault,
            is_unreadable: true,
        }
    }

    fn warn(&self) {
        let unknown = self.outcome.unknown().join(", ");
        let cause = match (&self.outcome.cause, self.outcome.status()) {
            (Some(_), _) if self.outcome.input.trim().is_empty() && !self.is_unreadable => return,
            (Some(cause), _) if unknown.is_empty() => cause.clone(),
            (Some(cause), _) => format!("{cause}; unknown: {unknown}"),
            (None, Status::Partial) if unknown.is_empty() => {
                "partial: pieces were glued together".into()
            }
            (None, Status::Partial) => format!("partial: nothing accounts for {unknown}"),
            (None, _) => return,
        };
        warn!("{}", InputError { cause, ..self.place.clone() });
    }
}

impl Common {
    fn options(&self, more: Options) -> Outcome<Options> {
        let is_tree = self.format == Layout::Tree;
        let options = Options { k: self.k, explain: is_tree, derivations: is_tree, ..more };
        options.check().map_err(Failure::usage)?;
        Ok(options)
    }

    /// Answers each line of the input.
    fn answer_lines(
        &self,
        globals: &Globals,
        graph_format: Format,
        answer: impl Fn(&str) -> Result<semtrans_model::Outcome, semtrans_model::Error> + Sync,
    ) -> Outcome {
        // A missing language or a damaged model is an error even if there is no input.
        answer("")?;
        let lines = self.input.lines(globals)?;
        let file = lines.name().to_owned();
        self.answer(globals, graph_format, lines, |line| match line {
            Ok(line) => {
                let place = InputError::on_line(&file, line.number, "");
                Ok(Answer { place, outcome: answer(&line.text)?, is_unreadable: false })
            }
            Err(fault) => Ok(Answer::unreadable(fault)),
        })
    }

    fn answer<T: Send + 'static>(
        &self,
        globals: &Globals,
        graph_format: Format,
        items: impl Iterator<Item = T> + Send + 'static,
        answer: impl Fn(T) -> Outcome<Answer> + Sync,
    ) -> Outcome {
        let renderer =
            Renderer { layout: self.format, k: self.k, tokenized: self.tokenized, graph_format };
        let work = |(index, item)| {
            let mut answer = answer(item)?;
            let text = renderer.render(index, &answer.outcome).unwrap_or_else(|cause| {
                answer.outcome = semtrans_model::Outcome::failed(&answer.outcome.input, cause);
                renderer.render(index, &answer.outcome).unwrap_or_default()
            });
            Ok((answer, text))
        };
        let (mut total, mut not_full, mut unreadable) = (0, 0, None);
        self.output.write(|out| {
            for_each_in_order(
                items.enumerate(),
                work,
                |result: Outcome<(Answer, String)>, is_idle| {
                    let (answer, text) = result?;
                    answer.warn();
                    total += 1;
                    not_full += usize::from(answer.outcome.status() != Status::Full);
                    unreadable = unreadable.take().or(answer.is_unreadable.then_some(answer.place));
                    out.write_all(text.as_bytes())?;
                    Ok(if is_idle { out.flush() } else { Ok(()) }?)
                },
            )
        })?;
        match unreadable {
            Some(fault) => Err(fault.into()),
            None if globals.strict && not_full > 0 => {
                Err(Failure::error(format!("{not_full} of {total} results are not full")))
            }
            None => Ok(()),
        }
    }
}
