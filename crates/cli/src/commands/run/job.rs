//! Answers a stream of inputs, in order.

use std::collections::HashSet;
use std::path::Path;

use semtrans::internal::{self, Task, for_each_in_order};
use semtrans::{Model, Options, Status};
use semtrans_formats::Format;
use semtrans_inspect::{Inspection, html};
use semtrans_text::InputError;
use tracing::warn;

use super::render::{Layout, Printer, Spelling};
use super::{Common, lattices};
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::in_place::note_lost_item;

/// One input's result, and where the input stood.
pub struct Answer {
    pub place: InputError,
    pub outcome: semtrans::Outcome,
    /// Whether the file could not be read here, which fails the run as well as the item.
    pub is_unreadable: bool,
}

impl Answer {
    /// Whether there was an input, and there is no result.
    fn is_lost(&self) -> bool {
        self.outcome.status() == Status::Failed
            && (self.is_unreadable || !self.outcome.input().trim().is_empty())
    }

    fn warn(&self) {
        let (mut unknown, mut named) = (Vec::from_iter(self.outcome.unknown()), HashSet::new());
        unknown.retain(|&word| named.insert(word));
        let unknown = unknown.join(", ");
        let cause = match (self.outcome.cause(), self.outcome.status()) {
            (Some(_), _) if !self.is_lost() => return,
            (Some(cause), _) if unknown.is_empty() => cause.to_owned(),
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
    pub task: Task,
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
        task: Task,
        options: Options,
    ) -> Self {
        let spelling = Spelling::Format(Format::Penman);
        Self { common, globals, model, task, options, spelling, lattices: None }
    }

    pub fn failed(&self, input: &str, cause: impl ToString) -> semtrans::Outcome {
        internal::failed(&self.task, &self.options, input, cause)
    }

    pub fn unreadable(&self, fault: InputError) -> Answer {
        Answer { outcome: self.failed("", &fault.cause), place: fault, is_unreadable: true }
    }

    /// Answers each line of the input.
    pub fn answer_lines(
        &self,
        answer: impl Fn(&str) -> Result<semtrans::Outcome, semtrans::Error> + Sync,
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
            Err(fault) => Ok(self.unreadable(fault)),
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
            for_each_in_order(
                Some(internal::pool(self.model)?),
                items,
                work,
                |result, is_idle| -> Outcome {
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
                },
            )?;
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
        self.lattices.map(|folder| lattices::write(folder, index, &answer.outcome)).transpose()?;
        let find = || self.model.find_reference(&answer.outcome, reference);
        let verdict = (!reference.trim().is_empty()).then(find).transpose()?;
        let printer = Printer {
            layout: self.common.format,
            spelling: self.spelling,
            is_list: self.common.k() > 1,
            explain: self.common.explain,
            has_references: self.common.references.are_given(),
        };
        let render = |outcome: &semtrans::Outcome| {
            printer.render(index, &Inspection { outcome, verdict: verdict.as_ref() })
        };
        let text = render(&answer.outcome).unwrap_or_else(|cause| {
            answer.outcome = self.failed(answer.outcome.input(), cause);
            render(&answer.outcome).unwrap_or_default()
        });
        Ok((answer, text))
    }
}
