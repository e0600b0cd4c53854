//! `semtrans train` and `semtrans count`

mod count;

use std::path::PathBuf;

use semtrans::internal::language_code;
use semtrans::{Role, Trainer};
use semtrans_formats::Format;
use tracing::info;

pub use self::count::{CountArgs, count};
use super::run::graph_formats;
use crate::failure::Outcome;
use crate::globals::Globals;
use crate::progress::with_bars;

const SYSTEMS: [&str; 4] = ["shrg", "hssr", "pshrg", "sdp"];

/// Learn languages into a model
///
/// Other languages of an existing model stay as they are. Without --config, the best recipe for
/// the kind of input is used.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans train --model geo --graphs train.funql --text en=train.en --text zh=train.zh \\
      --entities en=en.tsv --entities zh=zh.tsv
  semtrans train --model redwoods --lang en --profiles profiles/*
  semtrans train --model ewt --lang en --graphs train.conllu
  semtrans train --model ewt --lang en --graphs train.conllu --system sdp")]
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
    parallel: Parallel,
    /// Learn from the model's own examples and names together with these, not in their place
    #[arg(long)]
    add: bool,
    /// The system to train, by its best recipe
    #[arg(long, value_name = "NAME", conflicts_with = "config", ignore_case = true, value_parser = SYSTEMS)]
    system: Option<String>,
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
    fn trainer(&self, globals: &Globals) -> Trainer {
        let trainer =
            Trainer::default().threads(globals.thread_count()).encoding(globals.encoding.name());
        let trainer = if globals.quiet { trainer } else { with_bars(trainer) };
        let trainer =
            self.from.iter().fold(trainer, |trainer, format| trainer.format(format.name()));
        with_files(with_files(trainer, Role::Graphs, &self.graphs), Role::Profile, &self.profiles)
    }
}

fn with_files(trainer: Trainer, role: Role, paths: &[PathBuf]) -> Trainer {
    paths.iter().fold(trainer, |trainer, path| trainer.file(role.clone(), path))
}

type LanguageFile = (String, PathBuf);

fn language_file(argument: &str) -> Result<LanguageFile, String> {
    let (code, path) = argument.split_once('=').ok_or("expected CODE=FILE, such as en=train.en")?;
    Ok((language_code(code).map_err(|error| error.to_string())?, path.into()))
}

#[derive(clap::Args)]
struct Parallel {
    /// A language's sentences, one a line, parallel to the graphs
    #[arg(long, value_name = "CODE=FILE", value_parser = language_file)]
    text: Vec<LanguageFile>,
    /// A language's names, one a line: phrase, type and name, with tabs between
    #[arg(long, value_name = "CODE=FILE", value_parser = language_file)]
    entities: Vec<LanguageFile>,
    /// Phrase trees of a language's sentences, for recipes that need them
    #[arg(long, value_name = "CODE=FILE", value_parser = language_file)]
    trees: Vec<LanguageFile>,
    /// Alignments of a language's words with gqn edges, for recipes that need them
    #[arg(long, value_name = "CODE=FILE", value_parser = language_file)]
    alignments: Vec<LanguageFile>,
}

impl Parallel {
    fn apply(&self, mut trainer: Trainer) -> Trainer {
        let roles = [Role::Text, Role::Entities, Role::Trees, Role::Alignments];
        let files = [&self.text, &self.entities, &self.trees, &self.alignments];
        for (role, files) in roles.into_iter().zip(files) {
            for (code, path) in files {
                trainer = trainer.file(role(code.clone()), path);
            }
        }
        trainer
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
    fn apply(&self, trainer: Trainer) -> Trainer {
        self.set
            .iter()
            .fold(with_files(trainer, Role::Recipe, self.config.as_slice()), Trainer::set)
    }
}

pub fn train(args: TrainArgs, globals: &Globals) -> Outcome {
    let trainer = with_files(args.sources.trainer(globals), Role::Counts, &args.shards);
    let mut trainer = args.recipe.apply(args.parallel.apply(trainer));
    if let Some(code) = &args.lang {
        trainer = trainer.language(code);
    }
    if let Some(system) = &args.system {
        trainer = trainer.recipe(format!("system = '{}'", system.to_lowercase()));
    }
    let model =
        if args.add { trainer.add_to(&args.model) } else { trainer.train_into(&args.model) }?;
    drop(trainer);
    info!("saved {} in {}", model.languages().collect::<Vec<_>>().join(", "), args.model.display());
    Ok(())
}
