//! Prints a score, with its interval if one is asked for.

use std::ops::AddAssign;

use semtrans_metrics::bootstrap_interval;
use serde_json::{Value, json};

use crate::failure::Outcome;
use crate::streams::Output;

#[derive(clap::Args)]
pub struct Report {
    /// Add a 95% interval, from this many resamples of the items (1000 is usual)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    bootstrap: Option<u32>,
    /// The seed of the resampling
    #[arg(long, value_name = "N", default_value_t = 1, requires = "bootstrap")]
    seed: u64,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// The sum of some items' statistics, and the items themselves if they are to be resampled.
pub struct Tally<S> {
    pub sum: S,
    items: Option<Vec<S>>,
}

impl<S: Copy + AddAssign> Tally<S> {
    pub fn add(&mut self, item: S) {
        self.sum += item;
        self.items.iter_mut().for_each(|items| items.push(item));
    }
}

impl Report {
    pub fn tally<S: Default>(&self) -> Tally<S> {
        Tally { sum: S::default(), items: self.bootstrap.map(|_| Vec::new()) }
    }

    /// Prints `text` or `json`, with an interval around `score` if one was asked for.
    pub fn print<S: Copy + Default + AddAssign + Sync>(
        &self,
        tally: &Tally<S>,
        (score, decimals): (fn(&S) -> f64, usize),
        mut text: String,
        mut json: Value,
    ) -> Outcome {
        if let Some((resamples, items)) = self.bootstrap.zip(tally.items.as_ref()) {
            let [low, high] = bootstrap_interval(items, score, resamples as usize, self.seed);
            text += &format!("\n95% interval {low:.decimals$} to {high:.decimals$}");
            text += &format!(" ({resamples} resamples, seed {})", self.seed);
            json["interval"] = json!([low, high]);
            json["resamples"] = resamples.into();
            json["seed"] = self.seed.into();
        }
        self.output.write(|out| match self.format {
            Format::Text => Ok(writeln!(out, "{text}")?),
            Format::Json => Ok(writeln!(out, "{json}")?),
        })
    }
}
