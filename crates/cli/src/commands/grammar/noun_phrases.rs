//! `grammar induce` and `grammar phrases`.

use std::path::PathBuf;

use semtrans_irtg::noun_phrases::{Treebank, read_treebank, write_corpus, write_grammar};
use tracing::info;

use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::{Output, open};

#[derive(clap::Args)]
pub struct Args {
    /// Phrase trees in Penn brackets
    #[arg(long, value_name = "FILE")]
    trees: PathBuf,
    /// The same sentences in CoNLL-U
    #[arg(long, value_name = "FILE")]
    dependencies: PathBuf,
    #[command(flatten)]
    output: Output,
}

impl Args {
    fn treebank(&self, globals: &Globals) -> Outcome<Treebank> {
        Ok(read_treebank(open(&self.trees, globals)?, open(&self.dependencies, globals)?)?)
    }
}

pub fn induce(args: Args, globals: &Globals) -> Outcome {
    let treebank = args.treebank(globals)?;
    let rules = args.output.write(|out| match write_grammar(&treebank, out)? {
        0 => Err(Failure::error(format!("{}: no NP is connected in UD", args.trees.display()))),
        rules => Ok(rules),
    })?;
    info!("wrote {rules} rules");
    Ok(())
}

pub fn list(args: Args, globals: &Globals) -> Outcome {
    let treebank = args.treebank(globals)?;
    let phrases = args.output.write(|out| Ok(write_corpus(&treebank, out)?))?;
    info!("wrote {phrases} noun phrases");
    Ok(())
}
