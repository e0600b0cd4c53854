//! `semtrans translate`

use semtrans::internal::{Task, load_generator};

use super::job::Job;
use super::{Common, Declining, Realising};
use crate::failure::Outcome;
use crate::globals::Globals;

/// Translate sentences through their meaning graphs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans translate --src en --tgt zh \"Which rivers run through Ohio?\"
  semtrans translate --src en --tgt zh --format html -o why.html \"How big is Texas?\"
  semtrans translate --model kitchen --src es --tgt en -k 5 --format json -i questions.txt")]
pub struct TranslateArgs {
    /// Language of the input
    #[arg(long, value_name = "CODE")]
    src: String,
    /// Language of the output
    #[arg(long, value_name = "CODE")]
    tgt: String,
    /// Use nothing of the source but its meaning graph
    #[arg(long)]
    pivot_only: bool,
    #[command(flatten)]
    declining: Declining,
    #[command(flatten)]
    realising: Realising,
    #[command(flatten)]
    common: Common,
}

pub fn translate(args: TranslateArgs, globals: &Globals) -> Outcome {
    let options = args.realising.options().pivot_only(args.pivot_only);
    let options = args.common.options(options.min_confidence(args.declining.min_confidence))?;
    let model = args.common.model.open(globals)?;
    let translate = |sentence: &str| model.translate(&args.src, &args.tgt, sentence, &options);
    let task = Task::Translate { source: args.src.clone(), target: args.tgt.clone() };
    let job = Job::new(&args.common, globals, &model, task, options.clone());
    let outcome = std::thread::scope(|scope| {
        scope.spawn(|| load_generator(&model, &args.tgt));
        Job { lattices: args.realising.lattice.as_deref(), ..job }.answer_lines(translate)
    });
    // Freeing a grammar rule by rule takes longer than translating a sentence.
    std::mem::forget(model);
    outcome
}
