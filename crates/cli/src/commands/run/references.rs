//! The expected output of each input.

use std::path::PathBuf;

use semtrans_text::InputError;

use crate::failure::Outcome;
use crate::globals::Globals;
use crate::streams;

#[derive(clap::Args)]
pub struct References {
    /// Tell the rank of this sentence, or for parse this graph, or where it was lost
    #[arg(long, value_name = "TEXT", conflicts_with = "file")]
    reference: Option<String>,
    /// The same, with a line of this file for each input
    #[arg(long = "ref", value_name = "FILE")]
    file: Option<PathBuf>,
}

impl References {
    pub fn are_given(&self) -> bool {
        self.reference.is_some() || self.file.is_some()
    }

    /// Each item with its reference, which is empty if it has none.
    pub fn pair<T, I: Iterator<Item = T>>(
        &self,
        mut items: I,
        globals: &Globals,
    ) -> Outcome<impl Iterator<Item = Result<(T, String), InputError>> + use<T, I>> {
        let mut lines = self.file.as_ref().map(|path| streams::open(path, globals)).transpose()?;
        let (shared, mut number) = (self.reference.clone().unwrap_or_default(), 0);
        Ok(std::iter::from_fn(move || {
            let Some(lines) = &mut lines else { return Some(Ok((items.next()?, shared.clone()))) };
            number += 1;
            let cause = match (items.next(), lines.next()) {
                (None, None) => return None,
                (Some(item), Some(line)) => return Some(line.map(|line| (item, line.text))),
                (Some(_), None) => "the references end before the input does",
                (None, Some(_)) => "the input ends before the references do",
            };
            Some(Err(InputError::on_line(lines.name(), number, cause)))
        }))
    }
}
