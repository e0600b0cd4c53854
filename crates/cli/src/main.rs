//! The `semtrans` command: arguments, progress and exit codes.

mod batch;
mod commands;
mod failure;
mod in_place;
mod logging;
mod streams;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::Parser;
use semtrans_text::Encoding;

use crate::commands::Command;
use crate::failure::{Failure, Outcome};

/// Translate through meaning graphs, and work with those graphs.
#[derive(Parser)]
#[command(name = "semtrans", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
struct Globals {
    /// Threads to use [default: one per core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print no progress and no warnings
    #[arg(short, long, global = true)]
    quiet: bool,
    /// Exit with status 1 if any result is not full
    #[arg(long, global = true)]
    strict: bool,
    /// Encoding of input files without a byte-order mark, such as gb18030 or windows-1252
    #[arg(long, global = true, value_name = "NAME", default_value = "utf-8")]
    encoding: Encoding,
}

/// Room for recursion over the most deeply nested input that readers accept.
const STACK_BYTES: usize = 16 << 20;

fn run(cli: Cli) -> Outcome {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.globals.threads.map_or(0, NonZeroUsize::get))
        .stack_size(STACK_BYTES);
    pool.build_global().map_err(Failure::error)?;
    cli.command.run(&cli.globals)
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    logging::start(cli.globals.quiet);
    run(cli).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
