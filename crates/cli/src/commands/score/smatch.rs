//! `semtrans score smatch`

use std::path::PathBuf;

use semtrans_formats::{Format, Item, Notation, RawItem, Reader, recast};
use semtrans_graph::Graph;
use semtrans_metrics::smatch::Stats;
use semtrans_text::InputError;
use serde_json::json;
use tracing::warn;

use super::inputs::{Rows, open_all};
use super::report::Report;
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::Input;

#[derive(clap::Args)]
pub struct Args {
    /// The gold graphs, one for each input graph
    #[arg(long = "ref", value_name = "FILE")]
    reference: PathBuf,
    #[command(flatten)]
    input: Input,
    /// The format of both files [default: told from each one's name or content]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    #[command(flatten)]
    report: Report,
}

type Read = Result<RawItem, InputError>;

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let files = open_all(&args.input, std::slice::from_ref(&args.reference), globals)?;
    let readers = files.into_iter().map(|(name, lines)| Ok((name, Reader::new(lines, args.from)?)));
    let is_blank =
        |read: &Read| read.as_ref().is_ok_and(|raw| matches!(raw.parse(), Ok(Item::Empty)));
    let pairs = Rows { inputs: readers.collect::<Outcome<_>>()?, unit: "graph", is_blank };
    let (mut tally, mut faults) = (args.report.tally(), 0);
    let measure = |pair: Vec<Read>| Ok(compare(&pair[0], &pair[1])?);
    pairs.for_each(measure, |(stats, fault)| {
        tally.add(stats);
        if let Some(fault) = fault {
            warn!("{fault}; nothing in this graph counts as a match");
            faults += 1;
        }
    })?;
    let sum: Stats = tally.sum;
    if sum.unproven_pairs > 0 {
        warn!(
            "the search reached its limit on {} of {} pairs, so the true score may be a little higher",
            sum.unproven_pairs, sum.pairs
        );
    }
    let (f1, precision, recall, exact) = (sum.f1(), sum.precision(), sum.recall(), sum.exact());
    let text = format!(
        "Smatch {f1:.4} (precision {precision:.4}, recall {recall:.4}, exact {exact:.4}, {} pairs)",
        sum.pairs
    );
    let json = json!({
        "f1": f1, "precision": precision, "recall": recall, "exact": exact, "matched": sum.matched,
        "test_triples": sum.test_triples, "gold_triples": sum.gold_triples, "pairs": sum.pairs,
        "unproven_pairs": sum.unproven_pairs,
    });
    args.report.print(&tally, (Stats::f1, 4), text, json)?;
    if globals.strict && faults > 0 {
        return Err(Failure::error(format!("{faults} graph(s) could not be scored")));
    }
    Ok(())
}

/// A fault in a gold graph is an error. One in a test graph comes with counts that score nothing.
fn compare(test: &Read, gold: &Read) -> Result<(Stats, Option<InputError>), InputError> {
    let gold = gold.as_ref().map_err(Clone::clone)?.graph()?;
    let read = test.as_ref().map_err(Clone::clone).and_then(|item| Ok((item, item.graph()?)));
    let (item, test) = match read {
        Ok(read) => read,
        Err(fault) => return Ok((Stats::unmatched(&Graph::default(), &gold), Some(fault))),
    };
    let compared = recast(&test, Notation::of(&gold))
        .map_err(|cause| item.fault(cause))
        .and_then(|test| Stats::new(&test, &gold).map_err(|cause| item.fault(cause)));
    Ok(match compared {
        Ok(stats) => (stats, None),
        Err(fault) => (Stats::unmatched(&test, &gold), Some(fault)),
    })
}
