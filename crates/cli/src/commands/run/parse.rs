//! `semtrans parse`

use clap::builder::{PossibleValuesParser, TypedValueParser};
use semtrans::Options;
use semtrans::internal::Task;
use semtrans_formats::Format;
use semtrans_inspect::Picture;

use super::job::Job;
use super::render::Spelling;
use super::{Common, Declining};
use crate::failure::Outcome;
use crate::globals::Globals;

/// Give the meaning graphs of sentences
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans parse --lang en --to funql \"How long is the Mississippi?\"
  semtrans parse --lang zh -k 3 --format json -i questions.txt")]
pub struct ParseArgs {
    /// Language of the input
    #[arg(long, value_name = "CODE")]
    lang: String,
    /// Format of the graphs
    #[arg(long, value_name = "FORMAT", default_value = "penman", ignore_case = true, value_parser = spellings())]
    to: Spelling,
    #[command(flatten)]
    declining: Declining,
    #[command(flatten)]
    common: Common,
}

fn spellings() -> impl TypedValueParser<Value = Spelling> {
    let names = Format::GRAPHS.map(Format::name).into_iter().chain(Picture::NAMES);
    PossibleValuesParser::new(names).try_map(|name| match Picture::named(&name) {
        Some(picture) => Ok(Spelling::Picture(picture)),
        None => name.parse().map(Spelling::Format),
    })
}

pub fn parse(args: ParseArgs, globals: &Globals) -> Outcome {
    let options =
        args.common.options(Options::new().min_confidence(args.declining.min_confidence))?;
    let model = args.common.model.open(globals)?;
    let task = Task::Parse { source: args.lang.clone() };
    let job = Job::new(&args.common, globals, &model, task, options.clone());
    Job { spelling: args.to, ..job }
        .answer_lines(|sentence| model.parse(&args.lang, sentence, &options))
}
