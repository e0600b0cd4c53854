//! A model's files: what they are, how they are read, and how they are saved so that neither a
//! crash nor a reader ever meets half a model.

mod file;
mod format1;
mod manifest;
mod open;
mod parser_file;
mod save;

use std::collections::BTreeMap;

pub use self::file::File;
pub use self::manifest::{FileEntry, Manifest, SystemEntry};
pub use self::save::check_destination;
#[cfg(feature = "internal")]
pub use self::save::{check_folder, save_parser};

pub struct Store {
    pub manifest: Manifest,
    /// By name, all that the manifest names.
    files: BTreeMap<String, File>,
    /// The `sdp.model` in the same folder.
    pub lone_parser: Option<File>,
}

impl Store {
    /// Of a model that was just trained.
    pub fn in_memory(manifest: Manifest, mut contents: BTreeMap<String, Vec<u8>>) -> Self {
        let file = |entry: &FileEntry| {
            File::in_memory(entry, contents.remove(&entry.name).map(Into::into))
        };
        Self::new(manifest, file, None)
    }

    fn new(
        manifest: Manifest,
        mut file: impl FnMut(&FileEntry) -> File,
        lone_parser: Option<File>,
    ) -> Self {
        let files = manifest.files().map(|entry| (entry.name.clone(), file(entry))).collect();
        Self { manifest, files, lone_parser }
    }

    pub fn file(&self, entry: &FileEntry) -> &File {
        &self.files[&entry.name]
    }
}
