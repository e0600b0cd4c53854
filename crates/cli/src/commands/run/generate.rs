//! `semtrans generate`

use semtrans::internal::{self, Task};
use semtrans_formats::{Format, RawItem, Reader};
use semtrans_text::InputError;

use super::job::{Answer, Job};
use super::{Common, Realising, graph_formats};
use crate::failure::Outcome;
use crate::globals::Globals;

/// Say meaning graphs in a language
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans generate --lang zh --from funql \"answer(river(traverse_2(stateid('ohio'))))\"
  semtrans generate --model redwoods --lang en -i graphs.dmrs.jsonl.gz")]
pub struct GenerateArgs {
    /// Language of the output
    #[arg(long, value_name = "CODE")]
    lang: String,
    /// Format of the graphs; the input may also be a DELPH-IN profile's folder [default: by the
    /// file's name, else its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = graph_formats())]
    from: Option<Format>,
    #[command(flatten)]
    realising: Realising,
    #[command(flatten)]
    common: Common,
}

pub fn generate(args: GenerateArgs, globals: &Globals) -> Outcome {
    let options = args.common.options(args.realising.options())?;
    let model = args.common.model.open(globals)?;
    internal::load_generator(&model, &args.lang)?;
    let input = &args.common.input;
    let reader = match input.input.as_deref().filter(|path| path.is_dir()) {
        Some(profile) => Reader::open(profile, args.from, globals.encoding)?,
        None => Reader::new(input.lines(globals)?, args.from)?,
    };
    let task = Task::Generate { target: args.lang.clone() };
    let job = Job::new(&args.common, globals, &model, task, options.clone());
    let job = Job { lattices: args.realising.lattice.as_deref(), ..job };
    let answer = |item: Result<RawItem, InputError>| {
        let item = match item {
            Ok(item) => item,
            Err(fault) => return Ok(job.unreadable(fault)),
        };
        let text = item.text().unwrap_or_default();
        let (place, outcome) = match item.graph().map(internal::graph) {
            Ok(graph) => {
                (item.fault(""), internal::generate(&model, &args.lang, text, &graph, &options)?)
            }
            Err(fault) => (fault.clone(), job.failed(text, fault.cause)),
        };
        Ok(Answer { place, outcome, is_unreadable: false })
    };
    job.answer(reader, answer)
}
