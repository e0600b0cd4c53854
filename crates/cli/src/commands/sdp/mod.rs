//! `semtrans sdp`

mod analyze;
pub mod banks;
mod evaluate;
mod parse;
pub mod report;
mod scheme;
mod train;
mod trees;

use std::path::PathBuf;

use semtrans::internal::SavedParser;

use crate::failure::Outcome;
use crate::globals::Globals;

/// Parse open text into semantic dependency graphs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans sdp train --model dm -i train.sdp
  semtrans sdp parse --model dm -i test.sdp -o parsed.sdp
  semtrans sdp parse --model dm \"The cat tried to swim.\"")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Train a parser on a bank of graphs
    Train(train::Args),
    /// Parse tagged sentences or plain text
    Parse(parse::Args),
    /// Parse the sentences of a bank, and score the graphs, the tops and the trees
    Evaluate(evaluate::Args),
    /// Count the re-entrancies, singletons and base cycles of a bank
    Analyze(analyze::Args),
    /// Turn graphs into CoNLL-U trees, for another parser to learn
    Approximate(trees::Approximate),
    /// Turn such trees back into graphs
    Restore(trees::Restore),
    /// Score the graphs that come back from their own trees
    UpperBound(trees::UpperBound),
}

#[derive(clap::Args)]
struct ParserArgs {
    /// A folder written by `sdp train`, or by `train --system sdp`
    #[arg(long, value_name = "DIR")]
    model: PathBuf,
    /// The language, in a model that has several parsers
    #[arg(long, value_name = "CODE")]
    lang: Option<String>,
}

impl ParserArgs {
    fn open(&self) -> Outcome<SavedParser> {
        Ok(SavedParser::open(&self.model, self.lang.as_deref())?)
    }
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    match args.action {
        Action::Train(args) => train::run(args, globals),
        Action::Parse(args) => parse::run(args, globals),
        Action::Evaluate(args) => evaluate::run(args, globals),
        Action::Analyze(args) => analyze::run(args, globals),
        Action::Approximate(args) => trees::approximate(args, globals),
        Action::Restore(args) => trees::restore(args, globals),
        Action::UpperBound(args) => trees::upper_bound(args, globals),
    }
}
