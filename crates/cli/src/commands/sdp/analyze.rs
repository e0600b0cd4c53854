//! `semtrans sdp analyze`

use std::io::{self, Write};

use semtrans_sdp::Statistics;
use serde_json::Value;

use super::banks::BankInput;
use super::report::Layout;
use crate::failure::Outcome;
use crate::globals::Globals;
use crate::streams::Output;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    bank: BankInput,
    /// How many of the commonest patterns of cycles to list
    #[arg(long, value_name = "N", default_value = "10")]
    patterns: usize,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: Layout,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let mut statistics = Statistics::default();
    for graph in args.bank.open(globals)?.graphs(globals) {
        statistics.add(&graph?);
    }
    let report = serde_json::to_value(statistics.report(args.patterns))?;
    args.output.write(|out| match args.format {
        Layout::Json => Ok(writeln!(out, "{report}")?),
        Layout::Text => Ok(print_text(&report, out)?),
    })
}

fn print_text(report: &Value, out: &mut dyn Write) -> io::Result<()> {
    let number = |value: &Value| match value.as_f64().filter(|_| value.is_f64()) {
        Some(fraction) => format!("{fraction:.2}"),
        None => value.to_string(),
    };
    for (name, value) in report.as_object().into_iter().flatten() {
        let name = name.replace('_', " ");
        let Some(shares) = value.as_array() else {
            writeln!(out, "{name:<28}{:>10}", number(value))?;
            continue;
        };
        writeln!(out, "\n{name}")?;
        for share in shares {
            let (count, percent) = (number(&share["count"]), number(&share["percent"]));
            writeln!(
                out,
                "{count:>8}{percent:>8}%  {}",
                share["key"].as_str().unwrap_or_default()
            )?;
        }
    }
    Ok(())
}
