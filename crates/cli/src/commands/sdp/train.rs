//! `semtrans sdp train`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use semtrans::internal::{check_parser_folder, save_parser};
use semtrans_sdp::{Clusters, Model, Recipe, TopsFrom};

use super::banks::{BankInput, CompanionInput};
use super::scheme::{SchemeArgs, TrimName};
use crate::failure::Outcome;
use crate::globals::Globals;
use crate::streams::open;

#[derive(clap::Args)]
#[command(after_help = "The paper's best system for DM:
  semtrans sdp train --model dm -i dm.sdp --approximation dfs --trim triangles --conservative --tops crf")]
pub struct Args {
    /// The folder to write the model to
    #[arg(long, value_name = "DIR")]
    model: PathBuf,
    #[command(flatten)]
    bank: BankInput,
    #[command(flatten)]
    scheme: SchemeArgs,
    /// What finds the top nodes
    #[arg(long, value_enum, value_name = "NAME", default_value = "tree")]
    tops: Tops,
    /// Passes over the data
    #[arg(long, value_name = "N", default_value = "4")]
    epochs: NonZeroUsize,
    /// Open track: word clusters, as lines of `bits word count` or `word cluster`
    #[arg(long, value_name = "FILE")]
    clusters: Option<PathBuf>,
    #[command(flatten)]
    companion: CompanionInput,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Tops {
    /// The tree parser, with its labels
    Tree,
    /// A sequence tagger, as in the paper
    Crf,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    check_parser_folder(&args.model)?;
    let scheme = args.scheme.scheme(TrimName::Learned)?;
    let tops = match args.tops {
        Tops::Tree => TopsFrom::Tree,
        Tops::Crf => TopsFrom::Crf,
    };
    let clusters = match &args.clusters {
        Some(path) => Clusters::read(open(path, globals)?)?,
        None => Clusters::default(),
    };
    let examples = args.bank.open(globals)?.examples(args.companion.open(globals)?, globals)?;
    let recipe = Recipe { scheme, tops, epochs: args.epochs.get(), clusters };
    Ok(save_parser(&Model::train(&examples, recipe)?, &args.model)?)
}
