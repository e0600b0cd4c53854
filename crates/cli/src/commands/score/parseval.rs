use crate::Globals;
use crate::failure::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &Globals) -> Outcome {
    Err(Failure::usage("'score' is not built yet"))
}
