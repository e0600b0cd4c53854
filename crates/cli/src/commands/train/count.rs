//! `semtrans count`

use std::path::PathBuf;

use semtrans_formats::Reader;
use semtrans_hssr::{Shard, TrainError};
use semtrans_model::Recipe;
use semtrans_text::InputError;

use super::{RecipeArgs, Sources, treebank};
use crate::Globals;
use crate::failure::{Failure, Outcome};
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
    let Recipe::Hssr(recipe) = args.recipe.read("hssr", globals)? else {
        return Err(Failure::usage("only the hssr system counts in shards"));
    };
    let readers = args.sources.graph_readers(globals)?;
    // The output is opened first, so that a bad path shows before a long count.
    write_file(&args.output, |out| {
        Ok(shard(&args.sources.profiles, readers, &args.merge, &recipe, globals)?.write(out)?)
    })
}

/// The sum of the `files` of counts if there are any, or else the counts of the other sources.
pub fn shard(
    profiles: &[PathBuf],
    readers: Vec<Reader>,
    files: &[PathBuf],
    recipe: &semtrans_hssr::Recipe,
    globals: &Globals,
) -> Outcome<Shard> {
    if files.is_empty() {
        return treebank::with_examples(profiles, readers, globals, |examples| {
            Shard::count(examples, recipe)
        });
    }
    let read = |path: &PathBuf| std::fs::read(path).map_err(|e| InputError::new(path.display(), e));
    let mut unread = None;
    let merged = Shard::merge(treebank::until_error(files.iter().map(read), &mut unread), recipe);
    unread.map_or(Ok(()), Err)?;
    merged.map_err(|error| match error {
        TrainError::DamagedShard(number) => {
            InputError::new(files[number - 1].display(), error).into()
        }
        _ => error.into(),
    })
}
