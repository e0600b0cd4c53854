//! `semtrans parse`

use semtrans_formats::Format;
use semtrans_model::Options;

use super::{Common, Declining, graph_formats};
use crate::Globals;
use crate::failure::Outcome;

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
    #[arg(long, value_name = "FORMAT", default_value = "penman", ignore_case = true, value_parser = graph_formats())]
    to: Format,
    #[command(flatten)]
    declining: Declining,
    #[command(flatten)]
    common: Common,
}

pub fn parse(args: ParseArgs, globals: &Globals) -> Outcome {
    let options = args
        .common
        .options(Options { min_confidence: args.declining.min_confidence, ..Options::default() })?;
    let model = args.common.model.open()?;
    args.common
        .answer_lines(globals, args.to, |sentence| model.parse(&args.lang, sentence, &options))
}
