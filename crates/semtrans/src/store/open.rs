//! Opens all of a model at one moment, even while a training replaces it.

use std::cmp::Reverse;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use super::file::File;
use super::manifest::{FileEntry, MANIFEST, Manifest};
use super::{Store, parser_file};
use crate::error::Error;

/// A process may have few files open. The smallest of any more are read at once.
const MAX_OPEN_FILES: usize = 32;

/// `None` if there is none.
pub(super) fn read_manifest(folder: &Path) -> Result<Option<Manifest>, Error> {
    let path = folder.join(MANIFEST);
    match fs::read(&path) {
        Ok(content) => Manifest::parse(&content, &path).map(Some),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Error::io(&path, error)),
    }
}

impl Store {
    pub fn built_in() -> Result<Self, Error> {
        let content = |name: &str| {
            semtrans_geography::FILES.iter().find(|file| file.0 == name).map(|file| file.1)
        };
        let manifest = Manifest::parse(content(MANIFEST).unwrap_or_default(), MANIFEST.as_ref())?;
        let file = |entry: &FileEntry| File::in_memory(entry, content(&entry.name).map(Into::into));
        Ok(Self::new(manifest, file, None))
    }

    pub fn open(folder: &Path) -> Result<Self, Error> {
        let mut manifest = read_manifest(folder)?;
        loop {
            let store = Self::open_files(folder, manifest.clone().unwrap_or_default());
            if manifest.is_none() && store.lone_parser.is_none() {
                let cause = format!("there is no model here, as {MANIFEST} is missing");
                return Err(Error::io(folder, cause));
            }
            if !store.files.values().any(File::is_missing) {
                return Ok(store);
            }
            // A file goes only after its manifest has. If that is still there, the model is damaged.
            let _no_save_meanwhile =
                fs::File::open(folder).inspect(|open| drop(open.lock_shared()));
            let latest = read_manifest(folder)?;
            if latest == manifest {
                return Ok(Self::open_files(folder, latest.unwrap_or_default()));
            }
            manifest = latest;
        }
    }

    /// Only the `sdp.model` of a folder, whatever else is there.
    pub fn open_lone_parser(folder: &Path) -> Option<File> {
        let path = folder.join(parser_file::NAME);
        path.exists().then(|| File::open(path, None, true))
    }

    fn open_files(folder: &Path, manifest: Manifest) -> Self {
        let mut largest: Vec<FileEntry> = manifest.files().cloned().collect();
        largest.sort_by_key(|entry| Reverse(entry.bytes));
        largest.truncate(MAX_OPEN_FILES);
        let file = |entry: &FileEntry| {
            File::open(folder.join(&entry.name), Some(entry), largest.contains(entry))
        };
        Self::new(manifest, file, Self::open_lone_parser(folder))
    }
}
