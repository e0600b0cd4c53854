//! `semtrans export`

use super::run::ModelArg;
use crate::failure::Outcome;
use crate::globals::Globals;
use crate::streams::Output;

/// Write a language's learned grammar as a Bolinas file
///
/// The file holds the rules of generation, with graphs on side 1 and words on side 2. Its weights
/// are the rules' probabilities; the language model and the other features stay behind.
#[derive(clap::Args)]
#[command(after_help = "Example:
  semtrans export --lang en -o en.shrg
  semtrans grammar run en.shrg --input-side 2 --output-side 1 \"what is the capital of utah\"")]
pub struct Args {
    #[command(flatten)]
    model: ModelArg,
    /// The language
    #[arg(long, value_name = "CODE")]
    lang: String,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let exported = semtrans::internal::grammar(&args.model.open(globals)?, &args.lang)?;
    args.output.write(|out| {
        match semtrans_irtg::export(&exported.grammar, exported.start, &exported.weights, out) {
            Err(semtrans_irtg::ExportError::Io(error)) => Err(error.into()),
            written => Ok(written?),
        }
    })
}
