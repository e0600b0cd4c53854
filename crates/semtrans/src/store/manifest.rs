//! The file that says what a model's folder holds.

use std::collections::BTreeMap;
use std::path::Path;

use semtrans_formats::Notation;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::format1;
use crate::error::Error;
use crate::input::language_code;
use crate::stages::Kind;

pub const MANIFEST: &str = "manifest.json";
/// Goes up when the manifest itself changes. Each kind of file has a version of its own.
const FORMAT: u64 = 2;
/// The version of a file that format 1 wrote. Later manifests may still name such files.
pub const OF_FORMAT_1: u32 = 0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u64,
    /// For each language, at most one system that analyses and one that generates.
    pub languages: BTreeMap<String, Vec<SystemEntry>>,
    /// By source and then by target.
    pub transfer: BTreeMap<String, BTreeMap<String, FileEntry>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SystemEntry {
    pub file: FileEntry,
    pub notation: Notation,
    /// How it was trained, in TOML. The file holds all that is needed to use it.
    pub recipe: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileEntry {
    pub name: String,
    pub kind: String,
    pub version: u32,
    pub bytes: usize,
    pub crc32: u32,
}

impl FileEntry {
    /// The name holds the checksum, so new content never overwrites what the old manifest names.
    pub fn new(stem: &str, kind: Kind, content: &[u8]) -> Self {
        let crc32 = crc32fast::hash(content);
        let name = format!("{stem}.{crc32:08x}.bin");
        Self { name, kind: kind.name.into(), version: kind.version, bytes: content.len(), crc32 }
    }

    /// Whether [`FileEntry::new`] could have given this name.
    fn has_own_name(&self) -> bool {
        let parts = self.name.strip_suffix(".bin").and_then(|rest| rest.rsplit_once('.'));
        parts.is_some_and(|(stem, checksum)| {
            stem.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
                && checksum.len() == 8
                && checksum.chars().all(|c| c.is_ascii_hexdigit())
        })
    }
}

impl SystemEntry {
    /// A kind from a later version may fill any stage, and says so when it is used.
    pub fn analyses(&self) -> bool {
        Kind::named(&self.file.kind).is_none_or(|kind| kind.analyses)
    }

    pub fn generates(&self) -> bool {
        Kind::named(&self.file.kind).is_none_or(|kind| kind.generates)
    }

    /// Whether one language cannot have both.
    pub fn clashes_with(&self, other: &Self) -> bool {
        self.analyses() && other.analyses() || self.generates() && other.generates()
    }
}

impl Default for Manifest {
    fn default() -> Self {
        Self { format: FORMAT, languages: BTreeMap::new(), transfer: BTreeMap::new() }
    }
}

impl Manifest {
    pub fn parse(content: &[u8], path: &Path) -> Result<Self, Error> {
        let foreign = || Error::io(path, "it belongs to another program, so no model can be here");
        let json: Value = serde_json::from_slice(content).map_err(|cause| {
            let text = String::from_utf8_lossy(content);
            let is_ours = "{\n  \"format\"".starts_with(text.trim_matches('\0'))
                || text.contains("\"format\"");
            if is_ours { Error::damaged(path, cause) } else { foreign() }
        })?;
        // A later format may drop "languages", but no other program writes this alone.
        let is_ours =
            json.get("languages").is_some() || json.as_object().is_some_and(|o| o.len() == 1);
        let json = match json["format"].as_u64().filter(|_| is_ours) {
            None => return Err(foreign()),
            Some(0) => return Err(Error::damaged(path, "there is no format 0")),
            Some(1) => format1::manifest(json).map_err(|cause| Error::damaged(path, cause))?,
            Some(FORMAT) => json,
            Some(found) => {
                let known = format!("this semtrans reads only up to {FORMAT}");
                return Err(Error::newer(
                    path,
                    format!("the model has format {found}, but {known}"),
                ));
            }
        };
        let manifest: Self = serde_json::from_value(json).map_err(|e| Error::damaged(path, e))?;
        manifest.check().map_err(|cause| Error::damaged(path, cause))?;
        Ok(manifest)
    }

    fn check(&self) -> Result<(), String> {
        for (code, systems) in &self.languages {
            if !language_code(code).is_ok_and(|normal| normal == *code) {
                return Err(format!("{code:?} is not a language code in lower case"));
            }
            if systems.is_empty() {
                return Err(format!("{code:?} has no system"));
            }
        }
        let mut joined = self.transfer.iter().flat_map(|(source, to)| to.keys().chain([source]));
        if let Some(code) = joined.find(|&code| !self.languages.contains_key(code)) {
            return Err(format!("it has transfer for {code:?}, but not that language"));
        }
        match self.files().find(|file| !file.has_own_name()) {
            Some(file) => Err(format!("{:?} is not a file of a model", file.name)),
            None => Ok(()),
        }
    }

    pub fn files(&self) -> impl Iterator<Item = &FileEntry> {
        let systems = self.languages.values().flatten().map(|system| &system.file);
        systems.chain(self.transfer.values().flat_map(BTreeMap::values))
    }

    /// Takes over the systems of `newer`, each in place of those that fill any of its stages. The
    /// transfer to and from a language that lost a system no longer fits.
    pub fn update(&mut self, newer: &Self) {
        self.format = FORMAT;
        for (code, new_systems) in &newer.languages {
            let systems = self.languages.entry(code.clone()).or_default();
            let is_replaced =
                |old: &mut SystemEntry| new_systems.iter().any(|n| n.clashes_with(old));
            let is_back = |old: &SystemEntry| new_systems.iter().any(|new| new.file == old.file);
            let replaced: Vec<_> = systems.extract_if(.., is_replaced).collect();
            systems.extend(new_systems.iter().cloned());
            systems.sort_by_key(|system| !system.analyses());
            if !replaced.iter().all(is_back) {
                self.transfer.remove(code);
                self.transfer.values_mut().for_each(|targets| drop(targets.remove(code)));
            }
        }
        self.transfer.retain(|_, targets| !targets.is_empty());
        for (source, targets) in &newer.transfer {
            self.transfer.entry(source.clone()).or_default().extend(targets.clone());
        }
    }
}
