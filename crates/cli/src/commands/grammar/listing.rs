//! How the derivations of one input are printed.

use semtrans_irtg::{Candidate, Derivations, Grammar, NoParse, Total, Unlisted};
use serde_json::{Map, Value, json};

use super::sides;
use crate::failure::Outcome;

const MAX_K: i64 = 100_000;
/// Derivations round a cycle grow with their rank, and their list with its square.
const MAX_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A line for each derivation; with several, a blank line ends each input's list
    Text,
    /// One object for each input
    Json,
    /// The number of derivations
    Count,
    /// All derivations, packed as a tree grammar
    Forest,
}

#[derive(clap::Args)]
pub struct Listing {
    /// A side to print; several are joined by tabs [default: print the derivation]
    #[arg(long, value_name = "SIDE", value_delimiter = ',')]
    output_side: Vec<String>,
    /// Print the N best derivations, with their weights if N is over 1
    #[arg(short, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=MAX_K))]
    k: u32,
    /// Draw N derivations at random, in proportion to their weights
    #[arg(long, value_name = "N", conflicts_with = "k", value_parser = clap::value_parser!(u32).range(1..=MAX_K))]
    sample: Option<u32>,
    /// The seed for --sample
    #[arg(long, value_name = "N", default_value_t = 0, requires = "sample")]
    seed: u64,
    /// Print the derivation before the values
    #[arg(long)]
    derivations: bool,
    /// Print the weight after the values
    #[arg(long)]
    weights: bool,
    /// Print s-graphs without their source names, as plain PENMAN
    #[arg(long)]
    no_sources: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

pub struct Shown {
    pub text: String,
    /// Why the result is not full.
    pub problem: Option<String>,
}

pub struct Lister<'a> {
    listing: &'a Listing,
    sides: Vec<usize>,
}

impl<'a> Lister<'a> {
    pub fn new(listing: &'a Listing, grammar: &Grammar) -> Outcome<Self> {
        Ok(Self { listing, sides: sides(grammar, &listing.output_side)? })
    }

    fn count(&self) -> usize {
        self.listing.sample.unwrap_or(self.listing.k) as usize
    }

    /// `line` varies the samples, so that they do not depend on which thread draws them.
    pub fn show(&self, input: &str, derivations: &Derivations, line: usize) -> Shown {
        let pruned = "a beam pruned the search, so derivations may be missing";
        let mut problem = derivations.is_pruned().then(|| pruned.to_owned());
        let text = match self.listing.format {
            Format::Count => format!("{}\n", derivations.total()),
            Format::Forest => derivations.packed() + "\n",
            Format::Text => self.block(&self.entries(derivations, line, &mut problem)),
            Format::Json => {
                let entries = self.entries(derivations, line, &mut problem);
                let status = match (&entries[..], &problem) {
                    ([], _) => "failed",
                    (_, Some(_)) => "partial",
                    (_, None) => "full",
                };
                object(input, status, &derivations.total(), &[], &entries)
            }
        };
        Shown { text, problem }
    }

    /// What stands in the place of an input without a parse.
    pub fn failure(&self, input: &str, failure: Option<&NoParse>) -> String {
        let is_certain = failure.is_some_and(NoParse::is_certain);
        let total = if is_certain { Total::Exactly(0u8.into()) } else { Total::Unknown };
        match (self.listing.format, failure) {
            (Format::Json, Some(NoParse::Uncovered(unknown))) => {
                object(input, "failed", &total, unknown, &[])
            }
            (Format::Json, _) => object(input, "failed", &total, &[], &[]),
            (Format::Count, _) => format!("{total}\n"),
            (Format::Text | Format::Forest, _) => "\n".into(),
        }
    }

    fn block(&self, entries: &[String]) -> String {
        let is_list = self.count() > 1 && !entries.is_empty();
        entries.join("\n") + if is_list { "\n\n" } else { "\n" }
    }

    fn entries(
        &self,
        derivations: &Derivations,
        line: usize,
        problem: &mut Option<String>,
    ) -> Vec<String> {
        let candidates: Box<dyn Iterator<Item = Result<Candidate, Unlisted>>> =
            match self.listing.sample {
                Some(_) => Box::new(derivations.samples(self.listing.seed ^ (line as u64) << 32)),
                None => Box::new(derivations.best()),
            };
        let (mut entries, mut bytes) = (Vec::new(), 0);
        for candidate in candidates.take(self.count()) {
            let candidate =
                candidate.map_err(|unlisted| unlisted.to_string()).and_then(|candidate| {
                    let too_long = || format!("the list was cut at {} MiB", MAX_BYTES >> 20);
                    (bytes <= MAX_BYTES).then_some(candidate).ok_or_else(too_long)
                });
            let Ok(candidate) = candidate.map_err(|cause| *problem = Some(cause)) else { break };
            let value = if self.listing.no_sources {
                Candidate::value_without_sources
            } else {
                Candidate::value
            };
            let values: Vec<_> = self.sides.iter().map(|&side| value(&candidate, side)).collect();
            if let Some(side) = values.iter().position(Option::is_none) {
                let name = &self.listing.output_side[side];
                *problem = Some(format!("a derivation has no value on the side '{name}'"));
            }
            let entry = match self.listing.format {
                Format::Json => self.json(&candidate, values),
                _ => self.line(&candidate, values),
            };
            bytes += entry.len();
            entries.push(entry);
        }
        entries
    }

    fn line(&self, candidate: &Candidate, values: Vec<Option<String>>) -> String {
        let Listing { derivations, weights, k, .. } = *self.listing;
        let derivation = (derivations || values.is_empty()).then(|| candidate.derivation());
        let weight = (weights || k > 1).then(|| format!("#{}", significant(candidate)));
        let values = values.into_iter().map(Option::unwrap_or_default);
        derivation.into_iter().chain(values).chain(weight).collect::<Vec<_>>().join("\t")
    }

    fn json(&self, candidate: &Candidate, values: Vec<Option<String>>) -> String {
        let derivation = candidate.derivation();
        let value = values.first().cloned().unwrap_or_else(|| Some(derivation.clone()));
        let names = self.listing.output_side.iter().cloned();
        let values: Map<String, Value> = names.zip(values.into_iter().map(Value::from)).collect();
        let (weight, score) = (candidate.weight(), candidate.score());
        json!({"weight": weight, "score": score, "value": value, "values": values, "derivation": derivation})
            .to_string()
    }
}

/// Put together by hand, since the number of derivations may not fit any type of number.
fn object(
    input: &str,
    status: &str,
    total: &Total,
    unknown: &[String],
    candidates: &[String],
) -> String {
    let total = match total {
        Total::Exactly(count) => count.to_string(),
        Total::Infinite => json!("infinite").to_string(),
        Total::Unknown => Value::Null.to_string(),
    };
    let (input, unknown, candidates) = (json!(input), json!(unknown), candidates.join(","));
    format!(
        "{{\"input\":{input},\"status\":\"{status}\",\"derivations\":{total},\
         \"unknown\":{unknown},\"candidates\":[{candidates}]}}\n"
    )
}

/// The weight to six significant digits, even where it is beyond the range of a float.
fn significant(candidate: &Candidate) -> String {
    let rounded = |number: f64| format!("{number:.5e}").parse().unwrap_or(number);
    let (weight, exponent) =
        (rounded(candidate.weight()), candidate.score() / std::f64::consts::LN_10);
    if (1e-5..1e9).contains(&weight) || !exponent.is_finite() {
        weight.to_string()
    } else if weight.is_normal() {
        format!("{weight:e}")
    } else {
        format!("{}e{}", rounded(10f64.powf(exponent - exponent.floor())), exponent.floor())
    }
}
