//! `semtrans completions`

use clap::CommandFactory;

use crate::failure::Outcome;
use crate::streams::Output;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  semtrans completions bash -o ~/.local/share/bash-completion/completions/semtrans")]
pub struct Args {
    shell: clap_complete::Shell,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "semtrans", &mut script);
    args.output.write(|out| Ok(out.write_all(&script)?))
}
