//! `semtrans score bleu` and `semtrans score chrf`

use std::ops::AddAssign;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use semtrans_metrics::{Tokenizer, bleu, bootstrap_interval, chrf, in_lockstep};
use semtrans_text::Lines;
use serde_json::{Value, json};
use tracing::warn;

use crate::Globals;
use crate::failure::{Failure, Outcome};
use crate::streams::{Input, Output, open};

/// So many items are scored in parallel before more are read.
pub const BATCH: usize = 1024;

#[derive(clap::Args)]
pub struct Args {
    /// The reference, one line for each input line; repeat the option for further references
    #[arg(long = "ref", value_name = "FILE", required = true)]
    references: Vec<PathBuf>,
    #[command(flatten)]
    input: Input,
    /// How BLEU splits words: none, 13a or zh; chrF has no words
    #[arg(long, value_name = "NAME", default_value = "13a")]
    tokenize: Tokenizer,
    /// Ignore the difference between capitals and small letters
    #[arg(long)]
    lowercase: bool,
    #[command(flatten)]
    report: Report,
}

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

pub fn bleu(args: Args, globals: &Globals) -> Outcome {
    let tokenizer = args.tokenize;
    let (mut tally, mut lines, mut unsegmented) = (args.report.tally::<bleu::Stats>(), 0, 0);
    let measure = |hypothesis: &str, references: &[String]| {
        let (hypothesis, first) =
            (tokenizer.tokenize(hypothesis), tokenizer.tokenize(&references[0]));
        let is_unsegmented = lacks_spaces(&hypothesis) || lacks_spaces(&first);
        let mut reference = bleu::Reference::new(first);
        references[1..].iter().for_each(|other| reference.add(tokenizer.tokenize(other)));
        (reference.stats(&hypothesis), is_unsegmented)
    };
    for_each_line(&args, globals, measure, |(stats, is_unsegmented)| {
        tally.add(stats);
        lines += 1;
        unsegmented += usize::from(is_unsegmented);
    })?;
    if 2 * unsegmented > lines {
        warn!(
            "most lines are in a script without spaces, and are not split into words, so this \
             score means little; use --tokenize zh for Chinese, or 'score chrf'"
        );
    }
    let stats = tally.sum;
    if stats.matches[0] > 0 && stats.totals[bleu::ORDER - 1] == 0 {
        warn!("no line has four tokens, so BLEU is 0 however good they are; 'score chrf' works");
    }
    let (score, penalty) = (stats.score(), stats.brevity_penalty());
    let (length, reference_length) = (stats.totals[0], stats.reference_length);
    let precisions = stats.precisions().map(|precision| 100.0 * precision);
    let settings = args.settings(&format!("eff:no|tok:{tokenizer}|smooth:exp"));
    let text = format!(
        "BLEU {score:.2} (precisions {}, brevity penalty {penalty:.3}, \
         length {length}/{reference_length}) {settings}",
        precisions.map(|precision| format!("{precision:.1}")).join("/"),
    );
    let json = json!({
        "score": score, "precisions": precisions, "brevity_penalty": penalty,
        "length": length, "reference_length": reference_length, "settings": settings,
    });
    args.report.print(&tally, (bleu::Stats::score, 2), text, json)
}

pub fn chrf(args: Args, globals: &Globals) -> Outcome {
    let mut tally = args.report.tally();
    let measure =
        |hypothesis: &str, references: &[String]| chrf::Stats::new(hypothesis, references);
    for_each_line(&args, globals, measure, |stats| tally.add(stats))?;
    let (score, settings) = (tally.sum.score(), args.settings("eff:yes|nc:6|nw:0|space:no"));
    let json = json!({"score": score, "settings": settings});
    args.report.print(&tally, (chrf::Stats::score, 2), format!("chrF2 {score:.2} {settings}"), json)
}

impl Args {
    /// In the words of sacreBLEU's signature.
    fn settings(&self, of_metric: &str) -> String {
        let case = if self.lowercase { "lc" } else { "mixed" };
        format!("nrefs:{}|case:{case}|{of_metric}", self.references.len())
    }
}

/// Opens the input, then the references, each with its name.
pub fn open_all(
    input: &Input,
    references: &[PathBuf],
    globals: &Globals,
) -> Outcome<Vec<(String, Lines)>> {
    let dash = Path::new("-");
    let is_piped = input.items.is_empty() && input.input.as_deref().is_none_or(|path| path == dash);
    if usize::from(is_piped) + references.iter().filter(|&path| path == dash).count() > 1 {
        return Err(Failure::usage("only one file can come from standard input"));
    }
    let references = references.iter().map(|path| open(path, globals));
    let mut all = references.collect::<Outcome<Vec<_>>>()?;
    all.insert(0, input.lines(globals)?);
    Ok(all.into_iter().map(|lines| (lines.name().to_owned(), lines)).collect())
}

fn for_each_line<R: Send>(
    args: &Args,
    globals: &Globals,
    measure: impl Fn(&str, &[String]) -> R + Sync,
    mut consume: impl FnMut(R),
) -> Outcome {
    let cased = |text: String| if args.lowercase { text.to_lowercase() } else { text };
    let mut rows = in_lockstep(open_all(&args.input, &args.references, globals)?, "line")
        .map(|row| row?.into_iter().map(|line| Ok(cased(line?.text))).collect())
        .peekable();
    rows.peek().ok_or(Failure::error("there are no lines to score"))?;
    while rows.peek().is_some() {
        let batch: Vec<Vec<String>> = rows.by_ref().take(BATCH).collect::<Outcome<_>>()?;
        let results: Vec<R> = batch.par_iter().map(|row| measure(&row[0], &row[1..])).collect();
        results.into_iter().for_each(&mut consume);
    }
    Ok(())
}

/// Whether the tokens are runs of Chinese, Japanese or Thai that are too long to be words.
fn lacks_spaces(tokens: &[String]) -> bool {
    let run = |token: &String| {
        let weights = token.chars().map(|character| match u32::from(character) {
            0x3040..=0x30FF | 0x3400..=0x9FFF => 3,
            0x0E00..=0x0EFF => 1,
            _ => 0,
        });
        weights.sum::<usize>()
    };
    let (count, total) = tokens
        .iter()
        .map(run)
        .filter(|&run| run > 0)
        .fold((0, 0), |sum, run| (sum.0 + 1, sum.1 + run));
    total > 12 * count
}
