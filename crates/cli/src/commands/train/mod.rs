//! `semtrans train` and `semtrans count`

mod count;
mod pairs;
mod treebank;

use std::path::PathBuf;

use semtrans_formats::{Format, Reader};
use semtrans_model::{Model, Recipe, System};
use tracing::info;

pub use self::count::{CountArgs, count};
use super::run::graph_formats;
use crate::failure::{Failure, Outcome};
use crate::{Globals, streams};

/// Learn languages into a model
///
/// Other languages of an existing model stay as they are. Without --config, the best recipe for
/// the kind of input is used.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans train --model geo --graphs train.funql --text en=train.en --text zh=train.zh \\
      --entities en=en.tsv --entities zh=zh.tsv
  semtrans train --model redwoods --lang en --profiles profiles/*
  semtrans train --model ewt --lang en --graphs train.conllu")]
#[command(group = clap::ArgGroup::new("data").args(["graphs", "profiles", "shards"]).required(true))]
pub struct TrainArgs {
    /// Folder of the model, which is created if need be
    #[arg(long, value_name = "DIR")]
    model: PathBuf,
    #[command(flatten)]
    sources: Sources,
    /// Files of counts from `semtrans count`
    #[arg(long, value_name = "FILE", num_args = 1..)]
    shards: Vec<PathBuf>,
    /// Language of data that holds its own sentences: profiles, CoNLL-U, SDP, or AMR with ::snt
    #[arg(long, value_name = "CODE", required_unless_present = "text", conflicts_with = "text")]
    lang: Option<String>,
    #[command(flatten)]
    parallel: pairs::Files,
    #[command(flatten)]
    recipe: RecipeArgs,
}

#[derive(clap::Args)]
struct Sources {
    /// Meaning graphs
    #[arg(long, value_name = "FILE", num_args = 1..)]
    graphs: Vec<PathBuf>,
    /// Format of the graphs [default: by the file's name, else its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = graph_formats())]
    from: Option<Format>,
    /// Folders of [incr tsdb()] profiles
    #[arg(long, value_name = "PROFILE", num_args = 1..)]
    profiles: Vec<PathBuf>,
}

impl Sources {
    fn graph_readers(&self, globals: &Globals) -> Outcome<Vec<Reader>> {
        self.graphs
            .iter()
            .map(|path| Ok(Reader::new(streams::open(path, globals)?, self.from)?))
            .collect()
    }
}

#[derive(clap::Args)]
struct RecipeArgs {
    /// A recipe in TOML
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Change one setting of the recipe, such as analysis.beam=20
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl RecipeArgs {
    fn read(&self, default_system: &str, globals: &Globals) -> Outcome<Recipe> {
        let Some(path) = &self.config else {
            return Recipe::parse(&format!("system = '{default_system}'"), &self.set)
                .map_err(Failure::usage);
        };
        let text = streams::open(path, globals)?.into_string()?;
        Recipe::parse(&text, &self.set)
            .map_err(|error| Failure::error(format!("{}: {error}", path.display())))
    }
}

pub fn train(args: TrainArgs, globals: &Globals) -> Outcome {
    Model::check_destination(&args.model)?;
    let language =
        args.lang.as_deref().map(Model::language_code).transpose().map_err(Failure::usage)?;
    let readers = args.sources.graph_readers(globals)?;
    let is_bank = |reader: &Reader| matches!(reader.format(), Format::Conllu | Format::Sdp);
    let default_system = match &language {
        _ if !args.sources.profiles.is_empty() => "pshrg",
        Some(_) if readers.iter().all(is_bank) => "hssr",
        _ => "shrg",
    };
    let recipe = args.recipe.read(default_system, globals)?;
    let profiles = &args.sources.profiles;
    let model = match (&recipe, &language) {
        (Recipe::Shrg(recipe), _) if !readers.is_empty() => {
            let (graphs, texts) = args.parallel.read(readers, language, globals)?;
            Model::train(&graphs, &texts, recipe)?
        }
        (Recipe::Hssr(settings), Some(language)) => {
            let shard = count::shard(profiles, readers, &args.shards, settings, globals)?;
            let generator = semtrans_hssr::Generator::from_shard(shard, settings)?;
            Model::of_generator(language, &System::Hssr(generator.into()), &recipe)?
        }
        (Recipe::Pshrg(settings), Some(language)) if !profiles.is_empty() => {
            let generator = treebank::with_items(profiles, globals, |items| {
                semtrans_pshrg::Generator::train(items, settings)
            })?;
            Model::of_generator(language, &System::Pshrg(generator.into()), &recipe)?
        }
        (Recipe::Shrg(_), _) => return Err(Failure::usage("the shrg system learns from --graphs")),
        (Recipe::Hssr(_), _) => {
            return Err(Failure::usage("the hssr system takes --lang, not --text"));
        }
        (Recipe::Pshrg(_), _) => {
            return Err(Failure::usage("the pshrg system learns from --profiles, with --lang"));
        }
    };
    model.save(&args.model)?;
    info!("saved {} in {}", model.languages().collect::<Vec<_>>().join(", "), args.model.display());
    Ok(())
}
