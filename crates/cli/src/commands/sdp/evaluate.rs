//! `semtrans sdp evaluate`

use rayon::prelude::*;
use semtrans_sdp::{Analysis, Example};

use super::ParserArgs;
use super::banks::{BankInput, CompanionInput};
use super::report::Report;
use crate::failure::Outcome;
use crate::globals::Globals;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    bank: BankInput,
    #[command(flatten)]
    companion: CompanionInput,
    #[command(flatten)]
    report: Report,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let model = args.parser.open()?;
    let companions = args.companion.open_for(&model, globals)?;
    let examples = args.bank.open(globals)?.examples(companions, globals)?;
    let analyses: Vec<Analysis> = examples.par_iter().map(|example| model.parse(example)).collect();
    let mut tally = args.report.tally();
    let (mut tokens, mut attached, mut labelled) = (0, 0, 0);
    for (gold, Analysis { graph, tree }) in examples.iter().map(Example::sentence).zip(&analyses) {
        tally.add(gold, graph);
        let ideal = model.ideal_tree(gold);
        tokens += gold.tokens.len();
        for at in (0..gold.tokens.len()).filter(|&at| tree.heads[at] == ideal.heads[at]) {
            attached += 1;
            labelled += usize::from(tree.labels[at] == ideal.labels[at]);
        }
    }
    let share = |count: usize| (count as f64 / tokens.max(1) as f64).into();
    args.report.print(&tally, &[("tree_las", share(labelled)), ("tree_uas", share(attached))])
}
