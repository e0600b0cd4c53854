//! `semtrans score`

mod inputs;
mod parseval;
mod report;
mod sdp;
mod smatch;
mod text;

use crate::failure::Outcome;
use crate::globals::Globals;

/// Score output against a reference
#[derive(clap::Args)]
#[command(after_help = "Example:\n  semtrans score bleu --ref test.zh -i output.zh --tokenize zh")]
pub struct Args {
    #[command(subcommand)]
    metric: Metric,
}

#[derive(clap::Subcommand)]
enum Metric {
    /// Corpus BLEU of text
    Bleu(text::Args),
    /// Character n-gram F-score of text
    Chrf(text::Args),
    /// Overlap of graphs under the best mapping of their nodes
    Smatch(smatch::Args),
    /// Precision, recall and exact match of semantic dependency graphs
    Sdp(sdp::Args),
    /// ParsEval-Graph of reconstructed derivation trees
    Parseval(parseval::Args),
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    match args.metric {
        Metric::Bleu(args) => text::bleu(args, globals),
        Metric::Chrf(args) => text::chrf(args, globals),
        Metric::Smatch(args) => smatch::run(args, globals),
        Metric::Sdp(args) => sdp::run(args, globals),
        Metric::Parseval(args) => parseval::run(args, globals),
    }
}
