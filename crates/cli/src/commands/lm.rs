//! `semtrans lm`

use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use semtrans_ngram::{Counts, MAX_ORDER, Scorer};
use semtrans_text::InputError;
use tracing::{info, warn};

use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::in_place::note_lost_item;
use crate::streams::{Input, Output, open};

const DEFAULT_ORDER: usize = 3;
const SENTENCES_PER_REPORT: usize = 250_000;

/// Train and query n-gram language models
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans lm train --order 3 -i text.txt -o text.arpa
  semtrans lm score --lm text.arpa \"which rivers cross ohio ?\"

Text has one sentence a line, with white space between its words.")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Estimate a Kneser-Ney model, and write it in ARPA format
    Train(CountArgs),
    /// Count one part of a large text, for `lm train --counts`
    Count(CountArgs),
    /// Print each line's log10 probability and its number of unknown words
    Score(ScoreArgs),
}

#[derive(clap::Args)]
struct CountArgs {
    /// The most words in an n-gram [default: 3, or that of the counts]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_ORDER as u64))]
    order: Option<usize>,
    /// Instead of text, read these files from `lm count`, named in the order of the text
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["input", "items"])]
    counts: Vec<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
struct ScoreArgs {
    /// An ARPA file, which may be gzipped, or a KenLM binary if that feature is built in
    #[arg(long, value_name = "FILE")]
    lm: PathBuf,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    match args.action {
        Action::Train(args) => train(&args, globals),
        Action::Count(args) => args.output.write(|out| Ok(count(&args, globals)?.write(out)?)),
        Action::Score(args) => score(&args, globals),
    }
}

fn train(args: &CountArgs, globals: &Globals) -> Outcome {
    // The output is opened first, so that a bad path shows before a long count.
    args.output.write(|out| {
        let ngrams = count(args, globals)?.estimate()?;
        let orders: Vec<_> = ngrams.fallback_orders().iter().map(usize::to_string).collect();
        if !orders.is_empty() {
            warn!(
                "the text is too small or too uniform to estimate discounts for order {}; \
                 using the fallback discounts 0.5, 1 and 1.5",
                orders.join(", ")
            );
        }
        Ok(ngrams.write_arpa(out)?)
    })
}

fn count(args: &CountArgs, globals: &Globals) -> Outcome<Counts> {
    let Some((first, others)) = args.counts.split_first() else {
        return count_text(args, globals);
    };
    let start = Counts::merge(args.order.map(Counts::new).transpose()?, open(first, globals)?)?;
    others.iter().try_fold(start, |sum, path| Ok(Counts::merge(Some(sum), open(path, globals)?)?))
}

fn count_text(args: &CountArgs, globals: &Globals) -> Outcome<Counts> {
    let mut counts = Counts::new(args.order.unwrap_or(DEFAULT_ORDER))?;
    let lines = args.input.lines(globals)?;
    let name = lines.name().to_owned();
    for line in lines {
        let line = line?;
        let added = counts.add(line.text.split_whitespace());
        added.map_err(|error| InputError::on_line(&name, line.number, error))?;
        if line.number % SENTENCES_PER_REPORT == 0 {
            info!("counted {} sentences", line.number);
        }
    }
    Ok(counts)
}

fn score(args: &ScoreArgs, globals: &Globals) -> Outcome {
    let scorer = Scorer::open(&args.lm, globals.encoding)?;
    let mut lines = args.input.lines(globals)?;
    // Whoever feeds standard input may wait for each answer.
    let is_waiting = args.input.input.as_deref().is_none_or(|path| path == Path::new("-"));
    let (mut log_probability, mut tokens, mut unknown, mut failed) = (0.0, 0, 0, 0);
    args.output.write(|out| {
        while let Some(line) = lines.next() {
            match line.map(|line| scorer.score(&line.text)) {
                Ok(score) => {
                    writeln!(out, "{:.6}\t{}", score.log_probability, score.unknown)?;
                    log_probability += score.log_probability;
                    tokens += score.words + 1;
                    unknown += score.unknown;
                }
                Err(error) if lines.is_broken() => return Err(error.into()),
                Err(error) => {
                    warn!("{error}");
                    writeln!(out)?;
                    note_lost_item();
                    failed += 1;
                }
            }
            if is_waiting {
                out.flush()?;
            }
        }
        Ok(())
    })?;
    if tokens > 0 {
        let perplexity = 10f64.powf(-log_probability / tokens as f64);
        info!("perplexity {perplexity:.2} over {tokens} tokens, {unknown} of them unknown");
    }
    if globals.strict && failed > 0 {
        return Err(Failure::error(format!("{failed} line(s) could not be scored")));
    }
    Ok(())
}
