//! `semtrans count`

use std::path::PathBuf;

use semtrans::{ErrorKind, Role};

use super::{RecipeArgs, Sources, with_files};
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::write_file;

/// Count the HSSR rules of a part of a corpus, for `train --shards`
///
/// Merging the counts of the parts gives the same bytes as counting the whole.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans count --graphs part-1.conllu -o 1.counts
  semtrans count --merge 1.counts 2.counts -o all.counts
  semtrans train --model big --lang en --shards all.counts")]
#[command(group = clap::ArgGroup::new("data").args(["graphs", "profiles", "merge"]).required(true))]
pub struct CountArgs {
    #[command(flatten)]
    sources: Sources,
    /// Files of counts to add up
    #[arg(long, value_name = "FILE", num_args = 1..)]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    recipe: RecipeArgs,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn count(args: CountArgs, globals: &Globals) -> Outcome {
    let trainer = args.recipe.apply(args.sources.trainer(globals));
    let trainer = with_files(trainer, Role::Counts, &args.merge);
    // The output is opened first, so that a bad path shows before a long count.
    write_file(&args.output, |out| {
        trainer.count(out).map_err(|error| match (error.kind(), error.file()) {
            (ErrorKind::Io, None) => Failure::Io(error.to_string()),
            _ => error.into(),
        })
    })
}
