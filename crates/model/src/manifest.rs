//! The file that says what a model's folder holds.

use std::collections::BTreeMap;
use std::path::Path;

use semtrans_formats::Notation;
use serde::{Deserialize, Serialize};

use crate::{Error, Model};

pub const MANIFEST: &str = "manifest.json";
/// Goes up with any change to what is saved. The reader of each older format must then stay.
pub const FORMAT: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u64,
    pub languages: BTreeMap<String, LanguageEntry>,
    /// By source and then by target.
    pub bridges: BTreeMap<String, BTreeMap<String, FileEntry>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LanguageEntry {
    pub file: FileEntry,
    pub notation: Notation,
    /// Only a record: the file holds all that is needed.
    pub recipe: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FileEntry {
    pub name: String,
    pub bytes: usize,
    pub crc32: u32,
}

impl FileEntry {
    /// The name holds the checksum, so new content never overwrites what the old manifest names.
    pub fn new(stem: &str, content: &[u8]) -> Self {
        let crc32 = crc32fast::hash(content);
        Self { name: format!("{stem}.{crc32:08x}.bin"), bytes: content.len(), crc32 }
    }

    /// Whether [`FileEntry::new`] could have given this name.
    pub fn is_name(name: &str) -> bool {
        let parts = name.strip_suffix(".bin").and_then(|rest| rest.rsplit_once('.'));
        parts.is_some_and(|(stem, checksum)| {
            stem.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
                && checksum.len() == 8
                && checksum.chars().all(|c| c.is_ascii_hexdigit())
        })
    }

    pub fn check(&self, content: &[u8]) -> Result<(), String> {
        if content.len() != self.bytes {
            return Err(format!("the file has {} bytes, not {}", content.len(), self.bytes));
        }
        (crc32fast::hash(content) == self.crc32)
            .then_some(())
            .ok_or_else(|| "its checksum is wrong".into())
    }
}

impl Default for Manifest {
    fn default() -> Self {
        Self { format: FORMAT, languages: BTreeMap::new(), bridges: BTreeMap::new() }
    }
}

impl Manifest {
    pub fn parse(content: &[u8], path: &Path) -> Result<Self, Error> {
        let damaged = |cause: String| Error::Damaged { path: path.into(), cause };
        let json: serde_json::Value =
            serde_json::from_slice(content).map_err(|e| damaged(e.to_string()))?;
        if let Some(found) = json["format"].as_u64().filter(|&found| found > FORMAT) {
            return Err(Error::Newer { path: path.into(), found, known: FORMAT });
        }
        let manifest: Self = serde_json::from_value(json).map_err(|e| damaged(e.to_string()))?;
        manifest.check().map_err(damaged)?;
        Ok(manifest)
    }

    fn check(&self) -> Result<(), String> {
        if self.format == 0 {
            return Err("there is no format 0".into());
        }
        let is_code =
            |code: &String| Model::language_code(code).is_ok_and(|normal| normal == *code);
        if let Some(code) = self.languages.keys().find(|code| !is_code(code)) {
            return Err(format!("{code:?} is not a language code in lower case"));
        }
        let mut bridged = self.bridges.iter().flat_map(|(source, to)| to.keys().chain([source]));
        if let Some(code) = bridged.find(|&code| !self.languages.contains_key(code)) {
            return Err(format!("it has a bridge for {code:?}, but not that language"));
        }
        match self.files().find(|file| !FileEntry::is_name(&file.name)) {
            Some(file) => Err(format!("{:?} is not a file of a model", file.name)),
            None => Ok(()),
        }
    }

    pub fn files(&self) -> impl Iterator<Item = &FileEntry> {
        self.languages
            .values()
            .map(|entry| &entry.file)
            .chain(self.bridges.values().flat_map(BTreeMap::values))
    }

    /// Takes over the languages of `newer`. The bridges of a replaced language no longer fit.
    pub fn update(&mut self, newer: &Self) {
        let stays = |code: &String| {
            newer.languages.get(code).is_none_or(|new| {
                self.languages.get(code).is_some_and(|old| old.file.name == new.file.name)
            })
        };
        self.bridges.values_mut().for_each(|targets| targets.retain(|target, _| stays(target)));
        self.bridges.retain(|source, targets| stays(source) && !targets.is_empty());
        self.languages.extend(newer.languages.clone());
        for (source, targets) in &newer.bridges {
            self.bridges.entry(source.clone()).or_default().extend(targets.clone());
        }
    }
}
