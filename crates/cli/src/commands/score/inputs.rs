//! Walks an output and its references together.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use semtrans_text::Lines;

use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::{Input, open};

/// So many items are scored in parallel before more are read.
const BATCH: usize = 1024;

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

/// Some named inputs, whose items pair up in order.
pub struct Rows<I: Iterator> {
    pub inputs: Vec<(String, I)>,
    /// What an item is called.
    pub unit: &'static str,
    /// Such items are dropped if they come after the end of another input.
    pub is_blank: fn(&I::Item) -> bool,
}

impl<I: Iterator<Item: Send>> Rows<I> {
    /// Measures each row in parallel, and hands on the results in order.
    pub fn for_each<R: Send>(
        mut self,
        measure: impl Fn(Vec<I::Item>) -> Outcome<R> + Send + Sync,
        mut consume: impl FnMut(R),
    ) -> Outcome {
        let (mut rows, mut batch) = (0, Vec::new());
        let last = loop {
            let row: Vec<_> = self.inputs.iter_mut().map(|(_, items)| items.next()).collect();
            let is_whole = row.iter().all(Option::is_some);
            if !is_whole || batch.len() == BATCH {
                let results: Vec<_> = batch.par_drain(..).map(&measure).collect();
                results.into_iter().try_for_each(|result| result.map(&mut consume))?;
            }
            if !is_whole {
                break row;
            }
            batch.push(row.into_iter().flatten().collect());
            rows += 1;
        };
        self.check_ends(rows, last)
    }

    /// `last` has the item, if any, that each input gave after the `rows` that all of them have.
    fn check_ends(self, rows: usize, last: Vec<Option<I::Item>>) -> Outcome {
        let (unit, mut counts, mut is_even) = (self.unit, Vec::new(), true);
        for ((name, rest), item) in self.inputs.into_iter().zip(last) {
            let mut count = rows;
            for item in item.map(|item| std::iter::once(item).chain(rest)).into_iter().flatten() {
                is_even &= (self.is_blank)(&item);
                count += 1;
            }
            counts.push(format!("{name} has {count} {unit}{}", if count == 1 { "" } else { "s" }));
        }
        if !is_even {
            return Err(Failure::error(format!(
                "the inputs differ in length: {}",
                counts.join(", ")
            )));
        }
        if rows == 0 {
            Err(Failure::error(format!("there are no {unit}s to score")))
        } else {
            Ok(())
        }
    }
}
