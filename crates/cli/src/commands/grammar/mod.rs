//! `semtrans grammar`: the grammars of Bolinas and Alto.

mod listing;
mod noun_phrases;
mod run;
mod train;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use semtrans_irtg::{Grammar, Limits, Options};
use semtrans_text::InputError;
use tracing::warn;

use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::{Output, open};

const EXAMPLES: &str = "\
Examples:
  semtrans grammar run otters.shrg --input-side 2 --output-side 1 \"the otter swims\"
  semtrans grammar run g.irtg --input-side de --output-side en -k 5 --format json -i input.txt
  semtrans grammar check g.irtg
  semtrans grammar train g.irtg -i corpus.txt -o trained.irtg
  semtrans grammar induce --trees train.ptb --dependencies train.conllu -o np.irtg";

/// Run, check and train Bolinas and Alto grammars
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Parse inputs on some sides, and print their values on others
    Run(run::Args),
    /// List or sample the derivations of the grammar itself
    Generate(run::GenerateArgs),
    /// Report a grammar's mistakes, each with its line and column
    Check(Source),
    /// Scale the weights of each nonterminal's rules to sum to 1
    #[command(alias = "normalize")]
    Normalise {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        output: Output,
    },
    /// Estimate weights by counting or by EM, and print the grammar with them
    Train(train::Args),
    /// Generate a noun phrase grammar over strings, phrase trees, UD and 4lang
    Induce(noun_phrases::Args),
    /// List a treebank's noun phrases as a corpus for that grammar
    Phrases(noun_phrases::Args),
}

#[derive(clap::Args)]
struct Source {
    /// A Bolinas (.hrg, .shrg) or Alto (.irtg, .scfg) grammar
    grammar: PathBuf,
    /// Start from this nonterminal
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// The weights of a Bolinas grammar are natural logarithms
    #[arg(long)]
    log_weights: bool,
    /// Let the rules of a Bolinas grammar match nodes with any label
    #[arg(long)]
    ignore_node_labels: bool,
}

impl Source {
    fn read(&self, globals: &Globals) -> Outcome<(Grammar, Vec<InputError>)> {
        let Self { grammar, start, log_weights, ignore_node_labels } = self;
        let (log_weights, ignore_node_labels) = (*log_weights, *ignore_node_labels);
        let options = Options { start: start.clone(), log_weights, ignore_node_labels };
        Ok(Grammar::load(open(grammar, globals)?, &options)?)
    }

    fn load(&self, globals: &Globals) -> Outcome<Grammar> {
        let (grammar, warnings) = self.read(globals)?;
        match &warnings[..] {
            [] => {}
            [only] => warn!("{only}"),
            [first, rest @ ..] => warn!("{first} ('grammar check' lists {} more)", rest.len()),
        }
        Ok(grammar)
    }
}

#[derive(clap::Args)]
struct Parsing {
    /// A side to parse: an interpretation's name, or 1 or 2 in a Bolinas grammar. Several are
    /// parsed together [default: those of a corpus file, or else the first]
    #[arg(long, value_name = "SIDE", value_delimiter = ',')]
    input_side: Vec<String>,
    /// Keep only the N best items for each span, or for each size of subgraph
    #[arg(long, value_name = "N")]
    beam: Option<NonZeroUsize>,
    /// The steps that the parser may take on one side of one input
    #[arg(long, value_name = "N", default_value_t = Limits::default().work)]
    max_work: usize,
}

impl Parsing {
    fn limits(&self) -> Limits {
        Limits { work: self.max_work, beam: self.beam.map(NonZeroUsize::get) }
    }
}

fn sides(grammar: &Grammar, names: &[String]) -> Outcome<Vec<usize>> {
    names.iter().map(|name| grammar.side(name).map_err(Failure::usage)).collect()
}

fn check(source: &Source, globals: &Globals) -> Outcome {
    let (grammar, warnings) = source.read(globals)?;
    let mut warnings: Vec<String> = warnings.iter().map(InputError::to_string).collect();
    let refusals = (0..grammar.side_names().len()).filter_map(|side| grammar.prepare(side).err());
    warnings.extend(refusals.map(|refusal| format!("{}: {refusal}", source.grammar.display())));
    warnings.iter().for_each(|warning| warn!("{warning}"));
    if globals.strict && !warnings.is_empty() {
        return Err(Failure::error(format!("the grammar has {} warnings", warnings.len())));
    }
    let names = grammar.side_names().collect::<Vec<_>>().join(", ");
    let stdout = Output { output: None };
    stdout.write(|out| Ok(writeln!(out, "{} rules; sides: {names}", grammar.rule_count())?))
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    match args.command {
        Command::Run(args) => run::run(args, globals),
        Command::Generate(args) => run::generate(args, globals),
        Command::Check(source) => check(&source, globals),
        Command::Normalise { source, output } => {
            let mut grammar = source.load(globals)?;
            grammar.normalise();
            output.write(|out| Ok(grammar.write(out)?))
        }
        Command::Train(args) => train::run(args, globals),
        Command::Induce(args) => noun_phrases::induce(args, globals),
        Command::Phrases(args) => noun_phrases::list(args, globals),
    }
}
