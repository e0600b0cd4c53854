//! `semtrans score sdp`

use std::path::PathBuf;

use semtrans_formats::bank::Numbered;
use semtrans_formats::bank::sdp::Sentence;
use semtrans_text::InputError;
use tracing::warn;

use crate::commands::sdp::banks::{Bank, BankInput};
use crate::commands::sdp::report::Report;
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  semtrans score sdp --ref test.sdp -i parsed.sdp")]
pub struct Args {
    /// The reference graphs, as SDP, CoNLL-U or MRP
    #[arg(long = "ref", value_name = "FILE")]
    reference: PathBuf,
    #[command(flatten)]
    system: BankInput,
    #[command(flatten)]
    report: Report,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let (mut gold, mut system) =
        (Bank::open(&args.reference, None, globals)?, args.system.open(globals)?);
    let (mut tally, mut pairs, mut reworded) = (args.report.tally(), 0, 0);
    let ends = loop {
        match (gold.sentences.next().transpose()?, system.sentences.next().transpose()?) {
            (Some(expected), Some(found)) => {
                check_length(&expected, &found, &system.name)?;
                reworded += usize::from(!forms(&expected.item).eq(forms(&found.item)));
                tally.add(&expected.item, &found.item);
                pairs += 1;
            }
            (expected, found) => break [expected, found].map(|last| pairs + last.iter().count()),
        }
    };
    if ends[0] != ends[1] {
        let (expected, found) =
            (ends[0] + gold.sentences.count(), ends[1] + system.sentences.count());
        let (gold, system) = (gold.name, system.name);
        return Err(Failure::error(format!(
            "{gold} has {expected} graphs, but {system} has {found}"
        )));
    }
    if reworded > 0 {
        warn!("{reworded} of {pairs} sentences have other words than their reference");
    }
    args.report.print(&tally, &[])
}

fn forms(sentence: &Sentence) -> impl Iterator<Item = &str> {
    sentence.tokens.iter().map(|token| token.form.as_str())
}

fn check_length(gold: &Numbered<Sentence>, system: &Numbered<Sentence>, file: &str) -> Outcome {
    let (expected, found) = (gold.item.tokens.len(), system.item.tokens.len());
    if expected == found {
        return Ok(());
    }
    let cause = format!(
        "the sentence has {found} tokens, but its reference, on line {}, has {expected}",
        gold.line
    );
    Err(InputError::on_line(file, system.line, cause).into())
}
