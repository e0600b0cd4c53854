//! One file of a model. It is opened with the model, and read and checked on first use.

use std::borrow::Cow;
use std::fs;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use semtrans_sections::{Damage, Sections};

use super::manifest::{FileEntry, OF_FORMAT_1};
use super::{format1, parser_file};
use crate::error::Error;
use crate::stages::{Kind, System};

type Bytes = Cow<'static, [u8]>;

enum Content {
    Read(Bytes),
    /// An open file stays readable when a later training removes it.
    Open(Mutex<fs::File>),
    Missing(String),
}

pub struct File {
    path: PathBuf,
    /// `None` for an `sdp.model`, which describes itself.
    entry: Option<FileEntry>,
    content: Content,
    system: OnceLock<Result<Box<dyn System>, Error>>,
}

impl File {
    pub(super) fn in_memory(entry: &FileEntry, content: Option<Bytes>) -> Self {
        Self {
            path: entry.name.clone().into(),
            entry: Some(entry.clone()),
            content: content.map_or(Content::Missing("it is missing".into()), Content::Read),
            system: OnceLock::new(),
        }
    }

    /// Unless it may `stay_open`, the file is read at once.
    pub(super) fn open(path: PathBuf, entry: Option<&FileEntry>, stay_open: bool) -> Self {
        let content = match stay_open {
            true => fs::File::open(&path).map(|file| Content::Open(file.into())),
            false => fs::read(&path).map(|bytes| Content::Read(bytes.into())),
        };
        let content = content.unwrap_or_else(|cause| Content::Missing(cause.to_string()));
        Self { path, entry: entry.cloned(), content, system: OnceLock::new() }
    }

    pub(super) fn is_missing(&self) -> bool {
        matches!(self.content, Content::Missing(_))
    }

    pub fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::damaged(&self.path, cause)
    }

    /// The bytes, which are those that the manifest describes.
    pub fn bytes(&self) -> Result<Bytes, Error> {
        let bytes = match &self.content {
            Content::Read(bytes) => bytes.clone(),
            Content::Open(file) => read(file).map_err(|cause| Error::io(&self.path, cause))?.into(),
            Content::Missing(cause) => return Err(self.damaged(cause)),
        };
        match &self.entry {
            Some(entry) if bytes.len() != entry.bytes => Err(self.damaged(format!(
                "the file has {} bytes, not {}",
                bytes.len(),
                entry.bytes
            ))),
            Some(entry) if crc32fast::hash(&bytes) != entry.crc32 => {
                Err(self.damaged("its checksum is wrong"))
            }
            _ => Ok(bytes),
        }
    }

    pub fn system(&self) -> Result<&(dyn System + 'static), Error> {
        self.system.get_or_init(|| self.load()).as_deref().map_err(Clone::clone)
    }

    fn load(&self) -> Result<Box<dyn System>, Error> {
        let Some(entry) = &self.entry else {
            let sections = parser_file::unwrap(&self.bytes()?, &self.path)?;
            return (Kind::SDP.load)(sections).map_err(|damage| self.damaged(damage));
        };
        let (kind, bytes) = (kind_of(entry, &self.path)?, self.bytes()?);
        let sections = match entry.version {
            OF_FORMAT_1 => converted(kind, &bytes).and_then(Sections::new),
            _ => Sections::new(bytes),
        };
        sections.and_then(kind.load).map_err(|damage| self.damaged(damage))
    }
}

fn read(file: &Mutex<fs::File>) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (file.lock().unwrap_or_else(PoisonError::into_inner), Vec::new());
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn kind_of(entry: &FileEntry, path: &Path) -> Result<Kind, Error> {
    let FileEntry { kind, version, .. } = entry;
    let cause =
        || format!("it is version {version} of '{kind}', which this semtrans does not know");
    Kind::named(kind)
        .filter(|kind| *version <= kind.version)
        .ok_or_else(|| Error::newer(path, cause()))
}

fn converted(kind: Kind, bytes: &[u8]) -> Result<Vec<u8>, Damage> {
    if kind.name == Kind::SHRG_BRIDGE.name {
        return format1::bridge(bytes);
    }
    let (found, sections) = format1::language(bytes)?;
    let other = || Damage::new(format!("it holds the system {found}, not {}", kind.name));
    (found == kind.name).then_some(sections).ok_or_else(other)
}
