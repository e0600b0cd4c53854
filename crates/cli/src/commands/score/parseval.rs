//! `semtrans score parseval`

use std::path::PathBuf;

use semtrans_formats::delphin::{Item, Profile};
use semtrans_formats::ptb;
use semtrans_metrics::parseval::Stats;
use semtrans_pshrg::Constituents;
use semtrans_text::{InputError, Line};
use serde_json::json;
use tracing::warn;

use super::report::Report;
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::Input;

#[derive(clap::Args)]
#[command(after_help = "Example:
  semtrans generate --model redwoods --lang en --format tree -i test.dmrs.jsonl \\
      | semtrans score parseval --by-id --ref test/*")]
pub struct Args {
    /// The profiles with the gold derivations, which hold one readable analysis for each input line
    #[arg(long = "ref", value_name = "PROFILE", required = true, num_args = 1..)]
    references: Vec<PathBuf>,
    #[command(flatten)]
    input: Input,
    /// The trees follow each profile's item ids, not the order of its results
    #[arg(long)]
    by_id: bool,
    /// Score every item, not only those that were parsed in full
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    report: Report,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let mut lines = args.input.lines(globals)?;
    let name = lines.name().to_owned();
    let (mut tally, mut items, mut parsed, mut scored) = (args.report.tally(), 0, 0, 0);
    let mut without_gold = 0;
    for_each_item(&args, globals, |item| {
        let ran_out = || {
            Failure::error(format!("{name} has {items} trees, but the profiles have more items"))
        };
        let line = lines.next().ok_or_else(ran_out)??;
        let test = read_tree(&name, &line)?;
        let is_full = test.as_ref().is_some_and(|test| !test.is_partial);
        (items, parsed) = (items + 1, parsed + usize::from(is_full));
        let Some(gold) = Constituents::of_item(item) else {
            without_gold += 1;
            return Ok(());
        };
        if test.as_ref().is_some_and(|test| test.nodes != gold.nodes) {
            let cause = format!(
                "the tree is not over the nodes of item {}; if it is out of order, see --by-id",
                item.id
            );
            return Err(InputError::on_line(&name, line.number, cause).into());
        }
        if is_full || args.all {
            tally.add(Stats::new(&test.unwrap_or_default().binary, &gold.binary));
            scored += 1;
        }
        Ok(())
    })?;
    if let more @ 1.. = lines.count() {
        let trees = items + more;
        return Err(Failure::error(format!(
            "{name} has {trees} trees, but the profiles have {items} items"
        )));
    }
    if items == 0 {
        return Err(Failure::error("there are no trees to score"));
    }
    if without_gold > 0 {
        warn!("{without_gold} of {items} items have no derivation that aligns with their MRS");
    }

    let sum: Stats = tally.sum;
    let (f1, precision, recall) = (sum.f1(), sum.precision(), sum.recall());
    let coverage = parsed as f64 / items as f64;
    let text = format!(
        "ParsEval-Graph {f1:.4} (precision {precision:.4}, recall {recall:.4}, {scored} items); \
         {parsed} of {items} items fully parsed ({coverage:.4})"
    );
    let json = json!({
        "f1": f1, "precision": precision, "recall": recall, "coverage": coverage, "items": items,
        "parsed": parsed, "scored": scored,
    });
    args.report.print(&tally, (Stats::f1, 4), text, json)
}

fn for_each_item(
    args: &Args,
    globals: &Globals,
    mut visit: impl FnMut(&Item) -> Outcome,
) -> Outcome {
    for folder in &args.references {
        let mut to_sort = Vec::new();
        let mut profile = Profile::open(folder, globals.encoding)?;
        while let Some(item) = profile.next() {
            match item {
                Ok(item) if args.by_id => to_sort.push(item),
                Ok(item) => visit(&item)?,
                Err(fault) if profile.is_broken() || globals.strict => return Err(fault.into()),
                Err(fault) => warn!("{fault}; the item is left out"),
            }
        }
        to_sort.sort_by_key(|item| item.id);
        to_sort.iter().try_for_each(&mut visit)?;
    }
    Ok(())
}

/// An empty line stands for a graph that was refused.
fn read_tree(name: &str, line: &Line) -> Result<Option<Constituents>, InputError> {
    if line.text.trim().is_empty() {
        return Ok(None);
    }
    let tree =
        ptb::parse(&line.text).map_err(|e| InputError::on_line(name, line.number, e.cause))?;
    Ok(Some(Constituents::of(&tree)))
}
