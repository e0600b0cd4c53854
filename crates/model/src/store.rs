//! Where a model's files are, and how they are saved so that no crash leaves half a model.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use semtrans_text::write_atomically;

use crate::Error;
use crate::manifest::{FileEntry, MANIFEST, Manifest};

pub enum Store {
    BuiltIn,
    Folder(PathBuf),
    /// A model that was just trained.
    Memory(BTreeMap<String, Vec<u8>>),
}

impl Store {
    pub fn path(&self, name: &str) -> PathBuf {
        match self {
            Self::Folder(folder) => folder.join(name),
            _ => name.into(),
        }
    }

    fn read(&self, name: &str) -> std::io::Result<Cow<'_, [u8]>> {
        let found = match self {
            Self::Folder(folder) => return fs::read(folder.join(name)).map(Cow::Owned),
            Self::BuiltIn => {
                semtrans_geography::FILES.iter().find(|file| file.0 == name).map(|file| file.1)
            }
            Self::Memory(files) => files.get(name).map(Vec::as_slice),
        };
        found.map(Cow::Borrowed).ok_or(ErrorKind::NotFound.into())
    }

    /// `None` if there is no model here.
    pub fn manifest(&self) -> Result<Option<Manifest>, Error> {
        match self.read(MANIFEST) {
            Ok(content) => Manifest::parse(&content, &self.path(MANIFEST)).map(Some),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(Error::io(self.path(MANIFEST), error)),
        }
    }

    pub fn checked(&self, file: &FileEntry) -> Result<Cow<'_, [u8]>, Error> {
        let damaged = |cause: String| Error::Damaged { path: self.path(&file.name), cause };
        let content = self.read(&file.name).map_err(|error| damaged(error.to_string()))?;
        file.check(&content).map_err(damaged)?;
        Ok(content)
    }

    /// Adds the languages of `manifest` to the model in `folder`. Replacing the manifest is the one
    /// step that changes that model; all else only adds files or removes unused ones.
    pub fn save(&self, manifest: &Manifest, folder: &Path) -> Result<(), Error> {
        fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
        // Two trainings may finish at once. Where folders cannot be locked, the later one wins.
        let _lock = fs::File::open(folder).inspect(|folder| drop(folder.lock()));
        let mut merged = Self::Folder(folder.into()).manifest()?.unwrap_or_default();
        let write = |name: &str, content: &[u8]| {
            let path = folder.join(name);
            write_atomically(&path, |out| out.write_all(content))
                .map_err(|error| Error::io(path, error))
        };
        let old = merged.clone();
        merged.update(manifest);
        let json =
            serde_json::to_string_pretty(&merged).map_err(|error| Error::io(folder, error))? + "\n";
        let saved = (manifest.files().try_for_each(|file| write(&file.name, &self.checked(file)?)))
            .and_then(|()| write(MANIFEST, json.as_bytes()));
        match saved {
            Ok(()) => remove_unused(folder, &old, &merged),
            Err(_) => remove_unused(folder, manifest, &old),
        }
        saved
    }
}

/// Only a manifest shows that a file is ours. What cannot be removed does no harm.
fn remove_unused(folder: &Path, dropped: &Manifest, kept: &Manifest) {
    for file in dropped.files().filter(|file| kept.files().all(|used| used.name != file.name)) {
        let _ = fs::remove_file(folder.join(&file.name));
    }
}
