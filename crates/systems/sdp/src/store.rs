//! A model on disk: one file in its folder, so that replacing it is atomic.
//!
//! The file holds a signature, the format version, a checksum of the rest, and the model.

use std::io;
use std::path::{Path, PathBuf};

use semtrans_text::write_atomically;

use crate::Model;

const FILE_NAME: &str = "sdp.model";
const SIGNATURE: &[u8] = b"semtrans sdp\n";
const VERSION: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum ModelError {
    #[error("the training data holds no graph with an edge")]
    NoEdges,
    #[error("{}: no {FILE_NAME} here; make one with 'semtrans sdp train'", .0.display())]
    Missing(PathBuf),
    #[error("{}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
    #[error("{}: the model is truncated or damaged; train it again", .0.display())]
    Damaged(PathBuf),
    #[error(
        "{}: the model has format version {found}, and this semtrans reads version {VERSION}; \
         upgrade semtrans or train the model again", path.display()
    )]
    Version { path: PathBuf, found: u32 },
}

impl Model {
    /// Creates `folder` if need be, and leaves its other files alone.
    pub fn save(&self, folder: &Path) -> Result<(), ModelError> {
        let path = folder.join(FILE_NAME);
        let write = || {
            let body = postcard::to_stdvec(self).map_err(io::Error::other)?;
            let parts =
                [SIGNATURE, &VERSION.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body];
            std::fs::create_dir_all(folder)?;
            write_atomically(&path, |out| parts.iter().try_for_each(|part| out.write_all(part)))
        };
        write().map_err(|cause| ModelError::Io { path: path.clone(), cause })
    }

    pub fn load(folder: &Path) -> Result<Self, ModelError> {
        let path = folder.join(FILE_NAME);
        match std::fs::read(&path) {
            Ok(bytes) => Self::from_bytes(&bytes, &path),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                Err(ModelError::Missing(folder.to_owned()))
            }
            Err(cause) => Err(ModelError::Io { path, cause }),
        }
    }

    /// Reads the content of a model's file. Errors name `path`.
    pub fn from_bytes(bytes: &[u8], path: &Path) -> Result<Self, ModelError> {
        let damaged = || ModelError::Damaged(path.to_owned());
        let (found, rest) =
            bytes.strip_prefix(SIGNATURE).and_then(split_number).ok_or_else(damaged)?;
        if found != VERSION {
            return Err(ModelError::Version { path: path.to_owned(), found });
        }
        let (_, body) = split_number(rest)
            .filter(|&(sum, body)| sum == crc32fast::hash(body))
            .ok_or_else(damaged)?;
        postcard::from_bytes(body).ok().filter(Self::is_well_formed).ok_or_else(damaged)
    }
}

fn split_number(bytes: &[u8]) -> Option<(u32, &[u8])> {
    bytes.split_first_chunk().map(|(number, rest)| (u32::from_le_bytes(*number), rest))
}
