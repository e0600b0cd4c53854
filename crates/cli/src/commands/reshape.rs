//! `semtrans reshape`

use std::path::PathBuf;

use semtrans_formats::parallel::Bank;
use semtrans_formats::{Format, Item, Reader, gqn};
use semtrans_learn::{Alignment, reshape};

use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::{Output, open};

/// Reshape gqn graphs along the dependencies of their sentences
///
/// Each edge comes to hang from the edge of the word that governs its own. This is our reading of
/// the English-biased graphs (GQE) of Jones et al. 2012.
#[derive(clap::Args)]
#[command(after_help = "Example:
  semtrans reshape --graphs train.gqn --trees train.en.ptb --alignments train.en.align -o gqe.gqn")]
pub struct Args {
    /// Meaning graphs in the gqn format
    #[arg(long, value_name = "FILE")]
    graphs: PathBuf,
    /// Phrase trees of the sentences, parallel to the graphs
    #[arg(long, value_name = "FILE")]
    trees: PathBuf,
    /// Alignments of the trees' words with the edges
    #[arg(long, value_name = "FILE")]
    alignments: PathBuf,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let bank = Bank::read(vec![Reader::new(open(&args.graphs, globals)?, Some(Format::Gqn))?])?;
    let trees = bank.trees(open(&args.trees, globals)?)?;
    let lengths: Vec<usize> =
        trees.iter().map(|tree| tree.as_ref().map_or(0, |tree| tree.leaves().count())).collect();
    let links = bank.links(open(&args.alignments, globals)?, &lengths)?;
    args.output.write(|out| {
        for (index, item) in bank.items.iter().enumerate() {
            let fault = |cause: &dyn std::fmt::Display| {
                Failure::error(format!("{}: graph {}: {cause}", bank.name, index + 1))
            };
            let line = match (item, &trees[index]) {
                (Item::Empty, _) => String::new(),
                (_, None) => return Err(fault(&"it has no tree")),
                (_, Some(tree)) => {
                    let graph =
                        reshape(&item.graph(), tree, &by_word(&links[index], lengths[index]));
                    gqn::write(&graph).map_err(|cause| fault(&cause))?
                }
            };
            writeln!(out, "{line}")?;
        }
        Ok(())
    })
}

/// For each word, the first edge that it is linked with.
fn by_word(links: &[(usize, usize)], words: usize) -> Alignment {
    let edges = |word| links.iter().filter(move |link| link.1 == word).map(|link| link.0 as u32);
    (0..words).map(|word| edges(word).min()).collect()
}
