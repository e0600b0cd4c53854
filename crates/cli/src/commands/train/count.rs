//! `semtrans count`

use std::path::PathBuf;

use semtrans_model::Recipe;

use super::{RecipeArgs, Sources, read_bytes, treebank};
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
    let counts = if args.merge.is_empty() {
        let readers = args.sources.graph_readers(globals)?;
        treebank::with_examples(&args.sources.profiles, readers, globals, |examples| {
            semtrans_hssr::count_shard(examples, &recipe)
        })?
    } else {
        let shards = args.merge.iter().map(|path| read_bytes(path)).collect::<Outcome<Vec<_>>>()?;
        semtrans_hssr::merge_shards(shards, &recipe)?
    };
    write_file(&args.output, |out| Ok(out.write_all(&counts)?))
}
