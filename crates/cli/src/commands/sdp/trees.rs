//! `semtrans sdp approximate`, `restore` and `upper-bound`

use std::collections::BTreeSet;
use std::path::PathBuf;

use semtrans_formats::bank::sdp::{Sentence, Version};
use semtrans_formats::bank::{Numbered, conllu};
use semtrans_sdp::{Approximation, Tree, check_size};
use semtrans_text::InputError;

use super::banks::{Bank, BankFormat, BankInput, skip};
use super::report::Report;
use super::scheme::{SchemeArgs, TrimName};
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::{Output, open};

#[derive(clap::Args)]
struct Fitting {
    #[command(flatten)]
    scheme: SchemeArgs,
    /// The graphs that conservative and learned trimming learn from
    #[arg(long, value_name = "FILE")]
    train: Option<PathBuf>,
}

impl Fitting {
    /// Without `--train`, it learns from `fallback`.
    fn fit(&self, fallback: Option<&[Sentence]>, globals: &Globals) -> Outcome<Approximation> {
        let scheme = self.scheme.scheme(TrimName::None)?;
        match (&self.train, fallback) {
            _ if !scheme.needs_graphs() => Ok(Approximation::fit(scheme, &[])),
            (Some(path), _) => {
                let graphs: Outcome<Vec<_>> =
                    Bank::open(path, None, globals)?.graphs(globals).collect();
                Ok(Approximation::fit(scheme, &graphs?))
            }
            (None, Some(graphs)) => Ok(Approximation::fit(scheme, graphs)),
            (None, None) => {
                Err(Failure::usage("this trimming needs the training graphs: --train FILE"))
            }
        }
    }
}

#[derive(clap::Args)]
pub struct Approximate {
    #[command(flatten)]
    bank: BankInput,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    output: Output,
}

pub fn approximate(args: Approximate, globals: &Globals) -> Outcome {
    let approximation = args.fitting.fit(None, globals)?;
    let mut graphs = args.bank.open(globals)?.graphs(globals);
    args.output.write(|out| {
        graphs.try_for_each(|graph| {
            let graph = graph?;
            Ok(writeln!(
                out,
                "{}\n",
                conllu::write(&approximation.to_tree(&graph).to_conllu(&graph))?
            )?)
        })
    })
}

#[derive(clap::Args)]
pub struct Restore {
    /// Read the CoNLL-U trees from this file instead of standard input
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    input: PathBuf,
    #[command(flatten)]
    fitting: Fitting,
    /// The format of the graphs
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "sdp")]
    to: BankFormat,
    #[command(flatten)]
    output: Output,
}

pub fn restore(args: Restore, globals: &Globals) -> Outcome {
    let approximation = args.fitting.fit(None, globals)?;
    let lines = open(&args.input, globals)?;
    let name = lines.name().to_owned();
    args.output.write(|out| {
        args.to.start(Version::default(), out)?;
        for table in conllu::read(lines) {
            let Numbered { line, item: table } = table?;
            let tree = Tree::from_conllu(&table)
                .map_err(|cause| InputError::on_line(&name, line, cause))?;
            let mut graph = Sentence { edges: Vec::new(), ..table.to_sdp() };
            graph.tokens.iter_mut().for_each(|token| (token.top, token.pred) = (false, false));
            match check_size(&graph) {
                Ok(()) => graph = approximation.to_graph(&graph, &tree),
                Err(refusal) => skip(&name, line, refusal, globals)?,
            }
            out.write_all(args.to.item(&graph)?.as_bytes())?;
        }
        Ok(())
    })
}

#[derive(clap::Args)]
pub struct UpperBound {
    #[command(flatten)]
    bank: BankInput,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    report: Report,
}

pub fn upper_bound(args: UpperBound, globals: &Globals) -> Outcome {
    let graphs: Vec<Sentence> = args.bank.open(globals)?.graphs(globals).collect::<Outcome<_>>()?;
    let approximation = args.fitting.fit(Some(&graphs), globals)?;
    let (mut tally, mut labels) = (args.report.tally(), BTreeSet::new());
    for graph in &graphs {
        let tree = approximation.to_tree(graph);
        tally.add(graph, &approximation.to_graph(graph, &tree));
        labels.extend(tree.labels);
    }
    args.report.print(&tally, &[("tree_labels", labels.len().into())])
}
