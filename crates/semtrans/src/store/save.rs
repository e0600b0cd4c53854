//! Adds a model's systems to those in a folder.

use std::fs;
use std::path::Path;

use semtrans_text::{writable, write_atomically};

use super::manifest::{MANIFEST, Manifest};
use super::open::read_manifest;
use super::{Store, parser_file};
use crate::error::Error;

/// Fails if nothing could be saved in `folder`, which is better known before training.
/// Also says whether there is a model.
pub fn check_destination(folder: &Path) -> Result<bool, Error> {
    check_folder(folder)?;
    let manifest = folder.join(MANIFEST);
    writable(&manifest).map_err(|cause| Error::io(&manifest, cause))?;
    Ok(read_manifest(folder)?.is_some())
}

/// Tries the nearest folder that exists, and so leaves nothing behind.
pub fn check_folder(folder: &Path) -> Result<(), Error> {
    let is_there = |path: &&Path| path.symlink_metadata().is_ok();
    let nearest = folder.ancestors().find(is_there).unwrap_or(Path::new("."));
    let refused = |cause| Error::io(nearest, format!("a model cannot be saved here: {cause}"));
    if !nearest.is_dir() {
        return Err(refused("it is not a folder".to_owned()));
    }
    let tried = writable(nearest).and_then(|_| tempfile::tempfile_in(nearest));
    tried.map(drop).map_err(|cause| refused(cause.to_string()))
}

fn write(folder: &Path, name: &str, content: &[u8]) -> Result<(), Error> {
    let path = folder.join(name);
    write_atomically(&path, |out| out.write_all(content)).map_err(|cause| Error::io(&path, cause))
}

/// Writes a parser's sections as the folder's `sdp.model`.
#[cfg(feature = "internal")]
pub fn save_parser(folder: &Path, sections: &[u8]) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
    write(folder, parser_file::NAME, &parser_file::wrap(sections))
}

impl Store {
    /// Replacing the manifest is the one step that changes the model in `folder`; all else only
    /// adds files or removes unused ones.
    pub fn save(&self, folder: &Path) -> Result<(), Error> {
        fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
        // Two trainings may finish at once. Where folders cannot be locked, the later one wins.
        let _lock = fs::File::open(folder).inspect(|folder| drop(folder.lock()));
        let old = read_manifest(folder)?.unwrap_or_default();
        if let Some(parser) = &self.lone_parser {
            write(folder, parser_file::NAME, &parser.bytes()?)?;
            if self.manifest.languages.is_empty() {
                return Ok(());
            }
        }
        let mut merged = old.clone();
        merged.update(&self.manifest);
        let json = serde_json::to_string_pretty(&merged).map_err(|e| Error::io(folder, e))? + "\n";
        let saved = (self.files.iter())
            .try_for_each(|(name, file)| write(folder, name, &file.bytes()?))
            .and_then(|()| write(folder, MANIFEST, json.as_bytes()));
        match saved {
            Ok(()) => remove_unused(folder, &old, &merged),
            Err(_) => remove_unused(folder, &self.manifest, &old),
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
