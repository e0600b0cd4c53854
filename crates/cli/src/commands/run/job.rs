//! Answers a stream of inputs, in order.

use std::collections::HashSet;
use std::path::Path;

use semtrans_formats::Format;
use semtrans_inspect::{Inspection, Lattice, Task, Verdict, html};
use semtrans_model::{Model, Options, Status};
use semtrans_text::InputError;
use tracing::warn;

use super::Common;
use super::render::{Layout, Spelling};
use crate::Globals;
use crate::batch::for_each_in_order;
use crate::failure::{Failure, Outcome};
use crate::in_place::note_lost_item;
use crate::streams::write_file;

/// One input's result, and where the input stood.
pub struct Answer {
    pub place: InputError,
    pub outcome: semtrans_model::Outcome,
    /// Whether the file could not be read here, which fails the run as well as the item.
    pub is_unreadable: bool,
}

impl Answer {
    pub fn unreadable(fault: InputError) -> Self {
        Self {
            outcome: semtrans_model::Outcome::failed("", &fault.cause),
            place: fault,
            is_unreadable: true,
        }
    }

    /// Whether there was an input, and there is no result.
    fn is_lost(&self) -> bool {
        self.outcome.status() == Status::Failed
            && (self.is_unreadable || !self.outcome.input.trim().is_empty())
    }

    fn warn(&self) {
        let (mut unknown, mut named) = (self.outcome.unknown(), HashSet::new());
        unknown.retain(|&word| named.insert(word));
        let unknown = unknown.join(", ");
        let cause = match (&self.outcome.cause, self.outcome.status()) {
            (Some(_), _) if !self.is_lost() => return,
            (Some(cause), _) if unknown.is_empty() => cause.clone(),
            (Some(cause), _) => format!("{cause}; unknown: {unknown}"),
            (None, Status::Partial) if unknown.is_empty() => {
                "partial: pieces were glued together".into()
            }
            (None, Status::Partial) => format!("partial: nothing accounts for {unknown}"),
            (None, _) => return,
        };
        warn!("{}", InputError { cause, ..self.place.clone() });
    }
}

pub(super) struct Job<'a> {
    pub common: &'a Common,
    pub globals: &'a Globals,
    pub model: &'a Model,
    pub task: Task<'a>,
    pub options: Options,
    pub spelling: Spelling,
    /// The folder for them, if they are wanted.
    pub lattices: Option<&'a Path>,
}

impl<'a> Job<'a> {
    pub fn new(
        common: &'a Common,
        globals: &'a Globals,
        model: &'a Model,
        task: Task<'a>,
        options: Options,
    ) -> Self {
        let spelling = Spelling::Format(Format::Penman);
        Self { common, globals, model, task, options, spelling, lattices: None }
    }

    /// Answers each line of the input.
    pub fn answer_lines(
        &self,
        answer: impl Fn(&str) -> Result<semtrans_model::Outcome, semtrans_model::Error> + Sync,
    ) -> Outcome {
        // A missing language or a damaged model is an error even if there is no input.
        answer("")?;
        let lines = self.common.input.lines(self.globals)?;
        let file = lines.name().to_owned();
        self.answer(lines, |line| match line {
            Ok(line) => {
                let place = InputError::on_line(&file, line.number, "");
                Ok(Answer { place, outcome: answer(&line.text)?, is_unreadable: false })
            }
            Err(fault) => Ok(Answer::unreadable(fault)),
        })
    }

    pub fn answer<T: Send + 'static>(
        &self,
        items: impl Iterator<Item = T> + Send + 'static,
        answer: impl Fn(T) -> Outcome<Answer> + Sync,
    ) -> Outcome {
        if let Some(folder) = self.lattices {
            std::fs::create_dir_all(folder)
                .map_err(|error| Failure::error(format!("{}: {error}", folder.display())))?;
        }
        let items = self.common.references.pair(items, self.globals)?.enumerate();
        let work = |(index, pair): (usize, Result<(T, String), InputError>)| {
            let (item, reference) = pair?;
            self.finish(index, answer(item)?, &reference)
        };
        let (start, end) = match self.common.format {
            Layout::Html => (html::START, html::report_end()),
            _ => ("", String::new()),
        };
        let (mut total, mut not_full, mut unreadable) = (0, 0, None);
        self.common.output.write(|out| {
            out.write_all(start.as_bytes())?;
            for_each_in_order(items, work, |result, is_idle| {
                let (answer, text) = result?;
                answer.warn();
                if answer.is_lost() {
                    note_lost_item();
                }
                total += 1;
                not_full += usize::from(answer.outcome.status() != Status::Full);
                unreadable = unreadable.take().or(answer.is_unreadable.then_some(answer.place));
                out.write_all(text.as_bytes())?;
                Ok(if is_idle { out.flush() } else { Ok(()) }?)
            })?;
            Ok(out.write_all(end.as_bytes())?)
        })?;
        match unreadable {
            Some(fault) => Err(fault.into()),
            None if self.globals.strict && not_full > 0 => {
                Err(Failure::error(format!("{not_full} of {total} results are not full")))
            }
            None => Ok(()),
        }
    }

    /// The answer with its printed form. One that cannot be printed becomes a failure.
    fn finish(
        &self,
        index: usize,
        mut answer: Answer,
        reference: &str,
    ) -> Outcome<(Answer, String)> {
        self.write_lattice(index, &answer)?;
        let Self { model, task, options, .. } = self;
        let reach = || Verdict::reach(model, *task, options, &answer.outcome, reference);
        let verdict = (!reference.trim().is_empty()).then(reach).transpose()?;
        let render = |outcome: &semtrans_model::Outcome| {
            let (verdict, tokenized) = (verdict.as_ref(), self.common.tokenized);
            self.render(index, &Inspection { task: *task, outcome, verdict, tokenized })
        };
        let text = render(&answer.outcome).unwrap_or_else(|cause| {
            answer.outcome = semtrans_model::Outcome::failed(&answer.outcome.input, cause);
            render(&answer.outcome).unwrap_or_default()
        });
        Ok((answer, text))
    }

    /// A failed input gets the empty lattice, so that no file of an earlier run stands for it.
    fn write_lattice(&self, index: usize, answer: &Answer) -> Outcome {
        let (Some(folder), Some(target)) = (self.lattices, self.task.target()) else {
            return Ok(());
        };
        let lattice = Lattice::new(self.model, target, &answer.outcome).map_err(|error| {
            InputError { cause: format!("no lattice: {error}"), ..answer.place.clone() }
        })?;
        for (extension, text) in [("fst.txt", lattice.text()), ("syms", lattice.symbols())] {
            let path = folder.join(format!("{index}.{extension}"));
            write_file(&path, |out| Ok(out.write_all(text.as_bytes())?))?;
        }
        Ok(())
    }
}
