//! `grammar run` and `grammar generate`.

use semtrans::internal::for_each_in_order;
use semtrans_irtg::{Field, Grammar, Instance, Instances, Limits, NoParse};
use semtrans_text::InputError;
use tracing::warn;

use super::listing::{Lister, Listing, Shown};
use super::{Parsing, Source, sides};
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::in_place::note_lost_item;
use crate::streams::{Input, Output};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    parsing: Parsing,
    #[command(flatten)]
    listing: Listing,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
pub struct GenerateArgs {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    listing: Listing,
    #[command(flatten)]
    output: Output,
}

struct Job<'a> {
    grammar: &'a Grammar,
    lister: Lister<'a>,
    limits: Limits,
    file: String,
}

impl Job<'_> {
    /// The output for one instance, and what to warn of. An empty line is no failure.
    fn answer(&self, instance: Result<Instance, InputError>) -> (String, Option<InputError>) {
        let fields = match instance {
            Ok(instance) => instance.fields,
            Err(error) => return (self.lister.failure("", None), Some(error)),
        };
        let input =
            fields.iter().map(|Field { text, .. }| text.as_str()).collect::<Vec<_>>().join("\t");
        let at_line = |cause| InputError::on_line(&self.file, fields[0].line, cause);
        match self.grammar.parse(&fields, self.limits) {
            Ok(derivations) => {
                let Shown { text, problem } =
                    self.lister.show(&input, &derivations, fields[0].line);
                (text, problem.map(at_line))
            }
            Err(failure) => {
                let text = self.lister.failure(&input, Some(&failure));
                let warning = match failure {
                    _ if input.trim().is_empty() => return (text, None),
                    NoParse::Malformed { line, error } => error.in_file(&self.file, line),
                    other => at_line(format!("no parse: {other}")),
                };
                (text, Some(warning))
            }
        }
    }
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let grammar = &args.source.load(globals)?;
    let wanted = sides(grammar, &args.parsing.input_side)?;
    let lister = Lister::new(&args.listing, grammar)?;
    let instances = Instances::new(args.input.lines(globals)?, grammar, &wanted)?;
    instances.sides().iter().try_for_each(|&side| grammar.prepare(side))?;
    let job = Job { grammar, lister, limits: args.parsing.limits(), file: instances.name().into() };

    let (mut problems, mut unreadable) = (0, None);
    args.output.write(|out| {
        let work = |instance: Result<_, _>| (instance.is_err(), job.answer(instance));
        for_each_in_order(
            None,
            instances,
            work,
            |(is_unreadable, (text, warning)), is_idle| -> Outcome {
                if let Some(warning) = warning {
                    note_lost_item();
                    problems += 1;
                    warn!("{warning}");
                    unreadable = unreadable.take().or(is_unreadable.then_some(warning));
                }
                out.write_all(text.as_bytes())?;
                Ok(if is_idle { out.flush() } else { Ok(()) }?)
            },
        )
    })?;
    match unreadable {
        Some(fault) => Err(fault.into()),
        None if globals.strict && problems > 0 => {
            Err(Failure::error(format!("{problems} inputs have no full result")))
        }
        None => Ok(()),
    }
}

pub fn generate(args: GenerateArgs, globals: &Globals) -> Outcome {
    let grammar = &args.source.load(globals)?;
    let lister = Lister::new(&args.listing, grammar)?;
    let nothing =
        |_| Failure::error(format!("{}: it derives nothing", args.source.grammar.display()));
    let derivations = grammar.parse(&[], Limits::default()).map_err(nothing)?;
    // The pool's threads have the stack that deep derivations need.
    let Shown { text, problem } = rayon::scope(|_| lister.show("", &derivations, 0));
    args.output.write(|out| Ok(out.write_all(text.as_bytes())?))?;
    problem.map_or(Ok(()), |problem| Err(Failure::error(problem)))
}
