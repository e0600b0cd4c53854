//! Streams profiles and dependency banks into a learner.

use std::path::PathBuf;

use semtrans_formats::delphin::{self, Profile};
use semtrans_formats::{Item, Reader};
use semtrans_hssr::Example;
use semtrans_text::InputError;
use tracing::warn;

use crate::Globals;
use crate::failure::Outcome;

/// An unreadable item is reported and left out. If a whole table is lost, so is the training.
pub fn with_items<T, E: std::error::Error + 'static>(
    profiles: &[PathBuf],
    globals: &Globals,
    learn: impl FnOnce(&mut (dyn Iterator<Item = delphin::Item> + Send)) -> Result<T, E>,
) -> Outcome<T> {
    let open = |folder: &PathBuf| Profile::open(folder, globals.encoding);
    // A mistyped last name should not wait for all the others to be read.
    profiles.iter().try_for_each(|folder| open(folder).map(drop))?;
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
    fatal.map_or(Ok(()), Err)?;
    Ok(learned?)
}

pub fn with_examples<T, E: std::error::Error + 'static>(
    profiles: &[PathBuf],
    readers: Vec<Reader>,
    globals: &Globals,
    learn: impl FnOnce(&mut (dyn Iterator<Item = Example> + Send)) -> Result<T, E>,
) -> Outcome<T> {
    if readers.is_empty() {
        return with_items(profiles, globals, |items| {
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
    fatal.map_or(Ok(()), Err)?;
    Ok(learned?)
}

pub fn until_error<T>(
    results: impl Iterator<Item = Result<T, InputError>>,
    error: &mut Option<InputError>,
) -> impl Iterator<Item = T> {
    results.map_while(|result| result.map_err(|fault| *error = Some(fault)).ok()).fuse()
}
