//! `semtrans align`

use std::io::Write;
use std::path::PathBuf;

use semtrans_formats::parallel::{Bank, check_fit};
use semtrans_formats::{Format, Reader};
use semtrans_learn::align::Aligner;
use semtrans_learn::{Alignment, Corpus, Example, MAX_EDGES};
use serde_json::json;
use tracing::warn;

use super::run::graph_formats;
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::{Output, open};

/// Align the words of sentences with the edges of their graphs
///
/// Prints a line of EDGE-WORD pairs for each sentence. Both count from 0: edges in the order of
/// their file, and words as white space divides them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans align --graphs train.funql --text train.en --format json
  semtrans align --graphs train.gqn --text train.en --aligner depdep --trees train.en.ptb \\
      --gold train.en.align")]
pub struct Args {
    /// Meaning graphs
    #[arg(long, value_name = "FILE")]
    graphs: PathBuf,
    /// Format of the graphs [default: by the file's name, else its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = graph_formats())]
    from: Option<Format>,
    /// Tokenised sentences, one a line, parallel to the graphs
    #[arg(long, value_name = "FILE")]
    text: PathBuf,
    /// The model that aligns
    #[arg(long, value_enum, default_value = "sampled", ignore_case = true)]
    aligner: Method,
    /// Phrase trees of the sentences
    #[arg(long, value_name = "FILE", required_if_eq("aligner", "depdep"))]
    trees: Option<PathBuf>,
    /// Print precision, recall and F1 against these alignments with gqn edges instead
    #[arg(long, value_name = "FILE")]
    gold: Option<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Layout,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// A Bayesian model with fertility and jumps in the graph
    Sampled,
    /// IBM Model 4 over the edges in breadth-first order
    Model4,
    /// Depth in the graph against depth in the dependency tree
    Depdep,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Layout {
    Text,
    Json,
}

/// Pairs of an edge and a word.
type Links = Vec<(usize, usize)>;

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let bank = Bank::read(vec![Reader::new(open(&args.graphs, globals)?, args.from)?])?;
    let mut corpus = args.corpus(&bank, globals)?;
    let lengths: Vec<usize> = corpus.examples.iter().map(|example| example.words.len()).collect();
    let links = |path: &PathBuf| -> Outcome<_> {
        let unfit = |cause| Failure::usage(format!("{}: {cause}", path.display()));
        bank.check_linkable().map_err(unfit)?;
        Ok(bank.links(open(path, globals)?, &lengths)?)
    };
    let gold = args.gold.as_ref().map(links).transpose()?;
    leave_out_large(&mut corpus, &bank.name);
    let aligner = match args.aligner {
        Method::Sampled => Aligner::Sampled,
        Method::Model4 => Aligner::Model4,
        Method::Depdep => Aligner::Depdep,
    };
    let found: Vec<Links> = aligner.align(&corpus, 1)?.iter().map(|all| commonest(all)).collect();
    args.output.write(|out| match &gold {
        Some(gold) => args.print_scores(&found, gold, out),
        None => args.print_links(&found, &corpus, out),
    })
}

/// Empties the examples that are past the limit, so that they keep their place.
fn leave_out_large(corpus: &mut Corpus, file: &str) {
    for (number, example) in (1..).zip(&mut corpus.examples) {
        let (words, edges) = (example.words.len(), example.graph.edges().len());
        if words.max(edges) > MAX_EDGES {
            warn!(
                "{file}: pair {number} has {words} words and {edges} edges, and the limit is \
                 {MAX_EDGES} of each; it is not aligned"
            );
            *example = Example::default();
        }
    }
}

/// Gives each word the edge that most of the alignments do.
fn commonest(alignments: &[Alignment]) -> Links {
    let link = |word: usize| {
        let votes = alignments.iter().map(|links| links[word]);
        let edge = votes.clone().max_by_key(|&vote| votes.clone().filter(|&v| v == vote).count());
        Some((edge?? as usize, word))
    };
    (0..alignments.first().map_or(0, Vec::len)).filter_map(link).collect()
}

impl Args {
    fn corpus(&self, bank: &Bank, globals: &Globals) -> Outcome<Corpus> {
        let mut corpus = Corpus::default();
        for (item, sentence) in bank.items.iter().zip(bank.lines(open(&self.text, globals)?)?) {
            let words = sentence.split_whitespace().map(|w| corpus.words.intern(&w.to_lowercase()));
            let graph = item.graph().map_labels(|label| corpus.labels.intern(label));
            corpus.examples.push(Example { words: words.collect(), graph, ..Example::default() });
        }
        let Some(path) = &self.trees else { return Ok(corpus) };
        let file = path.display().to_string();
        for (index, tree) in bank.trees(open(path, globals)?)?.into_iter().enumerate() {
            let example = &mut corpus.examples[index];
            tree.iter().try_for_each(|tree| check_fit(tree, example.words.len(), &file, index))?;
            example.tree = tree;
        }
        Ok(corpus)
    }

    fn print_links(&self, found: &[Links], corpus: &Corpus, out: &mut dyn Write) -> Outcome {
        for (links, example) in found.iter().zip(&corpus.examples) {
            let pair = |(edge, word): &(usize, usize)| format!("{edge}-{word}");
            let object = |&(edge, word): &(usize, usize)| {
                let label = corpus.labels[example.graph.edges()[edge].label].as_str();
                let token = corpus.words[example.words[word]].as_str();
                json!({"edge": edge, "label": label, "word": word, "token": token})
            };
            let line = match self.format {
                Layout::Text => links.iter().map(pair).collect::<Vec<_>>().join(" "),
                Layout::Json => {
                    json!({"links": Vec::from_iter(links.iter().map(object))}).to_string()
                }
            };
            writeln!(out, "{line}")?;
        }
        Ok(())
    }

    fn print_scores(&self, found: &[Links], gold: &[Links], out: &mut dyn Write) -> Outcome {
        let shared =
            |(found, gold): (&Links, &Links)| found.iter().filter(|l| gold.contains(l)).count();
        let matched: usize = found.iter().zip(gold).map(shared).sum();
        let [found, gold] = [found, gold].map(|all| all.iter().map(Vec::len).sum::<usize>());
        let share = |whole: usize| matched as f64 / whole.max(1) as f64;
        let (f1, precision, recall) = (2.0 * share(found + gold), share(found), share(gold));
        let line = match self.format {
            Layout::Text => format!("F1 {f1:.4} (precision {precision:.4}, recall {recall:.4})"),
            Layout::Json => json!({
                "f1": f1, "precision": precision, "recall": recall, "matched": matched,
                "test_links": found, "gold_links": gold,
            })
            .to_string(),
        };
        Ok(writeln!(out, "{line}")?)
    }
}
