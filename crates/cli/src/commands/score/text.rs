//! `semtrans score bleu` and `semtrans score chrf`

use std::path::PathBuf;

use semtrans_metrics::{Tokenizer, bleu, chrf};
use semtrans_text::{InputError, Line};
use serde_json::json;
use tracing::warn;

use super::inputs::{Rows, open_all};
use super::report::Report;
use crate::failure::Outcome;
use crate::globals::Globals;
use crate::streams::Input;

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

fn for_each_line<R: Send>(
    args: &Args,
    globals: &Globals,
    measure: impl Fn(&str, &[String]) -> R + Sync,
    consume: impl FnMut(R),
) -> Outcome {
    type Read = Result<Line, InputError>;
    let cased = |text: String| if args.lowercase { text.to_lowercase() } else { text };
    let measure = |row: Vec<Read>| {
        let texts =
            row.into_iter().map(|line| Ok(cased(line?.text))).collect::<Outcome<Vec<_>>>()?;
        Ok(measure(&texts[0], &texts[1..]))
    };
    let is_blank = |line: &Read| line.as_ref().is_ok_and(|line| line.text.trim().is_empty());
    let inputs = open_all(&args.input, &args.references, globals)?;
    Rows { inputs, unit: "line", is_blank }.for_each(measure, consume)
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
