//! `grammar train`.

use semtrans_irtg::{Instances, Schedule};

use super::{Parsing, Source, sides};
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::{Input, Output};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// Relative frequencies in the derivations of an annotated corpus
    Count,
    /// Expectation maximisation over all parses of the input
    Em,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    parsing: Parsing,
    /// How to estimate [default: count for an annotated corpus, and em for other input]
    #[arg(long)]
    method: Option<Method>,
    /// The most iterations of EM
    #[arg(long, value_name = "N", default_value_t = 20)]
    iterations: usize,
    /// Stop once the log-likelihood gains less than this
    #[arg(long, value_name = "GAIN", default_value_t = 1e-5)]
    threshold: f64,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let mut grammar = args.source.load(globals)?;
    let wanted = sides(&grammar, &args.parsing.input_side)?;
    let instances = Instances::new(args.input.lines(globals)?, &grammar, &wanted)?;
    let counts = args.method.map_or(instances.is_annotated(), |method| method == Method::Count);
    if counts {
        grammar.forget_weights();
    } else {
        instances.sides().iter().try_for_each(|&side| grammar.prepare(side))?;
    }
    let observations = grammar.observe(instances, counts, args.parsing.limits())?;
    if globals.strict && observations.skipped > 0 {
        return Err(Failure::error(format!("{} instances have no parse", observations.skipped)));
    }
    let iterations = if counts { 1 } else { args.iterations };
    grammar.train(&observations, Schedule { iterations, threshold: args.threshold })?;
    args.output.write(|out| Ok(grammar.write(out)?))
}
