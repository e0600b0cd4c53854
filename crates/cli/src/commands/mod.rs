//! One module per command, each with `Args` and `run`.

mod align;
mod completions;
mod convert;
mod export;
mod grammar;
mod info;
mod lm;
mod reshape;
mod run;
mod score;
mod sdp;
mod serve;
mod train;

use crate::failure::Outcome;
use crate::globals::Globals;

#[derive(clap::Subcommand)]
pub enum Command {
    Translate(run::TranslateArgs),
    Parse(run::ParseArgs),
    Generate(run::GenerateArgs),
    Serve(serve::Args),
    Info(info::Args),
    Train(train::TrainArgs),
    Count(train::CountArgs),
    Align(align::Args),
    Reshape(reshape::Args),
    Convert(convert::Args),
    Score(score::Args),
    Lm(lm::Args),
    Grammar(grammar::Args),
    Sdp(sdp::Args),
    Export(export::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn has_own_threads(&self) -> bool {
        use Command::{Count, Generate, Parse, Serve, Train, Translate};
        matches!(self, Translate(_) | Parse(_) | Generate(_) | Serve(_) | Train(_) | Count(_))
    }

    pub fn run(self, globals: &Globals) -> Outcome {
        match self {
            Self::Translate(args) => run::translate(args, globals),
            Self::Parse(args) => run::parse(args, globals),
            Self::Generate(args) => run::generate(args, globals),
            Self::Serve(args) => serve::run(args, globals),
            Self::Info(args) => info::run(args, globals),
            Self::Train(args) => train::train(args, globals),
            Self::Count(args) => train::count(args, globals),
            Self::Align(args) => align::run(args, globals),
            Self::Reshape(args) => reshape::run(args, globals),
            Self::Convert(args) => convert::run(args, globals),
            Self::Score(args) => score::run(args, globals),
            Self::Lm(args) => lm::run(args, globals),
            Self::Grammar(args) => grammar::run(args, globals),
            Self::Sdp(args) => sdp::run(args, globals),
            Self::Export(args) => export::run(args, globals),
            Self::Completions(args) => completions::run(args),
        }
    }
}
