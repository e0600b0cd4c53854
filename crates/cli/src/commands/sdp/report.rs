//! Scoring graphs and printing the scores, for `sdp` and `score sdp`.

use std::io::{self, Write};

use semtrans_formats::bank::sdp::Sentence;
use semtrans_metrics::sdp::{CoreArguments, Dependencies, Score, Scorer, Scores};
use serde_json::{Value, json};

use crate::failure::{Failure, Outcome};
use crate::streams::Output;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Layout {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Report {
    /// Leave the tops out of the main score
    #[arg(long)]
    no_tops: bool,
    /// Tells the core arguments of predications and frames
    #[arg(long, value_enum, value_name = "NAME", default_value = "dm", ignore_case = true)]
    representation: Representation,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: Layout,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Representation {
    /// All edges
    Dm,
    /// Those whose label ends in -arg
    Psd,
}

pub struct Tally {
    scorer: Scorer,
    graphs: usize,
}

impl Tally {
    pub fn add(&mut self, gold: &Sentence, system: &Sentence) {
        self.scorer.add(&dependencies(gold), &dependencies(system));
        self.graphs += 1;
    }
}

fn dependencies(sentence: &Sentence) -> Dependencies<'_> {
    let verbs = sentence
        .tokens
        .iter()
        .enumerate()
        .filter(|(_, token)| token.pred && token.pos.starts_with('V'));
    Dependencies {
        edges: sentence.edges.iter().map(|edge| (edge.source, edge.target, &*edge.label)).collect(),
        tops: sentence.tops().collect(),
        verbs: verbs.map(|(at, token)| (at, &*token.sense)).collect(),
    }
}

impl Report {
    pub fn tally(&self) -> Tally {
        let core = match self.representation {
            Representation::Dm => CoreArguments::All,
            Representation::Psd => CoreArguments::Marked,
        };
        Tally { scorer: Scorer::new(core), graphs: 0 }
    }

    /// `extras` are counts, or ratios between 0 and 1.
    pub fn print(&self, tally: &Tally, extras: &[(&str, Value)]) -> Outcome {
        if tally.graphs == 0 {
            return Err(Failure::error("there are no graphs to score"));
        }
        let scores = tally.scorer.scores();
        let main = if self.no_tops { scores.labeled_without_tops } else { scores.labeled };
        let mut json = json!({
            "f1": main.f1, "precision": main.precision, "recall": main.recall,
            "exact_match": main.exact_match, "graphs": tally.graphs,
        });
        for (name, score) in rows(&scores) {
            json[name] = serde_json::to_value(score)?;
        }
        extras.iter().for_each(|(name, value)| json[name] = value.clone());
        self.output.write(|out| match self.format {
            Layout::Json => Ok(writeln!(out, "{json}")?),
            Layout::Text => {
                writeln!(out, "Labeled F1 {:.2} on {} graphs\n", 100.0 * main.f1, tally.graphs)?;
                Ok(print_table(&scores, extras, out)?)
            }
        })
    }
}

fn rows(scores: &Scores) -> [(&'static str, Score); 7] {
    [
        ("labeled", scores.labeled),
        ("unlabeled", scores.unlabeled),
        ("labeled_without_tops", scores.labeled_without_tops),
        ("unlabeled_without_tops", scores.unlabeled_without_tops),
        ("tops", scores.tops),
        ("predications", scores.predications),
        ("frames", scores.frames),
    ]
}

fn print_table(scores: &Scores, extras: &[(&str, Value)], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{:23}{:>10}{:>10}{:>10}{:>10}", "", "precision", "recall", "F1", "exact")?;
    for (name, Score { precision, recall, f1, exact_match, .. }) in rows(scores) {
        let cells =
            [precision, recall, f1, exact_match].map(|ratio| format!("{:10.2}", 100.0 * ratio));
        writeln!(out, "{:23}{}", name.replace('_', " "), cells.concat())?;
    }
    for (name, value) in extras {
        let ratio = value.as_f64().filter(|_| value.is_f64());
        let shown =
            ratio.map_or_else(|| value.to_string(), |ratio| format!("{:.2}", 100.0 * ratio));
        writeln!(out, "{:23}{shown:>10}", name.replace('_', " "))?;
    }
    Ok(())
}
