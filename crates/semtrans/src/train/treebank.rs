//! Streams profiles and dependency banks into a learner.

use std::path::Path;

use semtrans_formats::delphin::{self, Profile};
use semtrans_formats::{Item, Reader};
use semtrans_hssr::{Example, Shard, TrainError};
use semtrans_learn::progress::checkpoint;
use semtrans_text::InputError;
use tracing::warn;

use super::data::{Files, Role};
use crate::error::Error;

/// An unreadable item is reported and left out. If a whole table is lost, so is the training.
pub fn with_items<T, E: std::error::Error>(
    files: &Files,
    learn: impl FnOnce(&mut (dyn Iterator<Item = delphin::Item> + Send)) -> Result<T, E>,
) -> Result<T, Error> {
    let (profiles, encoding) = (Vec::from_iter(files.with_role(Role::Profile)), files.encoding()?);
    let open = |folder: &Path| Profile::open(folder, encoding);
    // A mistyped last name should not wait for all the others to be read.
    profiles.iter().try_for_each(|folder| open(folder).map(drop)).map_err(Error::unopened)?;
    let (mut folders, mut current) = (profiles.iter(), None::<Profile>);
    let (mut unreadable, mut fatal) = (0, None);
    let mut next = || loop {
        match current.as_mut().and_then(|profile| Some((profile.next()?, profile.is_broken()))) {
            Some((Ok(item), _)) => return Some(Ok(item)),
            Some((Err(fault), true)) => return Some(Err(fault)),
            Some((Err(fault), false)) => {
                warn!("{fault}");
                unreadable += 1;
            }
            None => match open(folders.next()?) {
                Ok(profile) => current = Some(profile),
                Err(fault) => return Some(Err(fault)),
            },
        }
    };
    let learned = learn(&mut until_error(std::iter::from_fn(&mut next), &mut fatal));
    if unreadable > 0 {
        warn!("{unreadable} unreadable items were left out");
    }
    fatal.map_or(learned.map_err(Error::invalid), |fault| Err(Error::of_input(fault)))
}

fn with_examples<T, E: std::error::Error>(
    readers: Vec<Reader>,
    files: &Files,
    learn: impl FnOnce(&mut (dyn Iterator<Item = Example> + Send)) -> Result<T, E>,
) -> Result<T, Error> {
    if readers.is_empty() {
        return with_items(files, |items| {
            learn(&mut items.filter_map(|item| Example::from_item(&item)))
        });
    }
    let examples = readers.into_iter().flatten().map(|raw| {
        let raw = raw?;
        match raw.parse()? {
            Item::Conllu(sentence) => Ok(Some(Example::from_conllu(&sentence))),
            Item::Sdp(sentence) => Ok(Some(Example::from_sdp(&sentence))),
            Item::Empty => Ok(None),
            _ => Err(raw
                .fault("the hssr system needs nodes aligned with words: CoNLL-U, SDP or profiles")),
        }
    });
    let mut fatal = None;
    let learned = learn(&mut until_error(examples, &mut fatal).flatten());
    fatal.map_or(learned.map_err(Error::invalid), |fault| Err(Error::of_input(fault)))
}

/// The sum of the files of counts if there are any, or else the counts of the other sources.
pub fn shard(
    readers: Vec<Reader>,
    files: &Files,
    recipe: &semtrans_hssr::Recipe,
) -> Result<Shard, Error> {
    let counts = Vec::from_iter(files.with_role(Role::Counts));
    if counts.is_empty() {
        return with_examples(readers, files, |examples| Shard::count(examples, recipe));
    }
    let read = |path: &&Path| std::fs::read(path).map_err(|e| InputError::new(path.display(), e));
    let mut unread = None;
    let merged = Shard::merge(until_error(counts.iter().map(read), &mut unread), recipe);
    unread.map_or(Ok(()), |fault| Err(Error::unopened(fault)))?;
    merged.map_err(|error| match error {
        TrainError::DamagedShard(number) => {
            Error::of_input(InputError::new(counts[number - 1].display(), error))
        }
        _ => Error::invalid(error),
    })
}

/// A sentence past the parser's limits is reported and left out.
pub fn dependency_examples(readers: Vec<Reader>) -> Result<Vec<semtrans_sdp::Example>, Error> {
    let mut examples = Vec::new();
    for raw in readers.into_iter().flatten() {
        checkpoint();
        let raw = raw.map_err(Error::of_input)?;
        let refuse = |cause: String| Error::of_input(raw.fault(cause));
        let sentence = match raw.parse().map_err(Error::of_input)? {
            Item::Sdp(sentence) => sentence,
            Item::Conllu(sentence) => sentence.to_sdp(),
            Item::Mrp(record) => record.to_sdp().map_err(|cause| refuse(cause.to_string()))?,
            Item::Empty => continue,
            _ => return Err(refuse("the sdp system learns from SDP, CoNLL-U or MRP".into())),
        };
        match semtrans_sdp::Example::new(sentence, None) {
            Ok(example) => examples.push(example),
            Err(refusal) => warn!("{}", raw.fault(refusal)),
        }
    }
    Ok(examples)
}

fn until_error<T>(
    results: impl Iterator<Item = Result<T, InputError>>,
    error: &mut Option<InputError>,
) -> impl Iterator<Item = T> {
    results.map_while(|result| result.map_err(|fault| *error = Some(fault)).ok()).fuse()
}
