//! The `semtrans` command: arguments, progress and exit codes.

mod commands;
mod failure;
mod globals;
mod in_place;
mod logging;
mod progress;
mod streams;

use std::process::ExitCode;

use clap::Parser;
use semtrans::internal::STACK_BYTES;

use crate::commands::Command;
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;

/// Translate through meaning graphs, and work with those graphs.
#[derive(Parser)]
#[command(name = "semtrans", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

fn run(cli: Cli) -> Outcome {
    // A model and a training bring their own threads. The tools share these.
    if !cli.command.has_own_threads() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.globals.thread_count());
        pool.stack_size(STACK_BYTES).build_global().map_err(Failure::error)?;
    }
    cli.command.run(&cli.globals)
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    logging::start(cli.globals.quiet);
    run(cli).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
