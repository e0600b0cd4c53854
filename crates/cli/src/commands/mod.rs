//! One module per command, each with `Args` and `run`.

mod convert;
mod grammar;
mod lm;
mod score;
mod sdp;

use crate::Globals;
use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Convert(convert::Args),
    Score(score::Args),
    Lm(lm::Args),
    Grammar(grammar::Args),
    Sdp(sdp::Args),
}

impl Command {
    pub fn run(self, globals: &Globals) -> Outcome {
        match self {
            Self::Convert(args) => convert::run(args, globals),
            Self::Score(args) => score::run(args, globals),
            Self::Lm(args) => lm::run(args, globals),
            Self::Grammar(args) => grammar::run(args, globals),
            Self::Sdp(args) => sdp::run(args, globals),
        }
    }
}
