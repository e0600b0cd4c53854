//! The files that a training reads.

use std::path::{Path, PathBuf};

use semtrans_formats::{Format, Reader};
use semtrans_text::{Encoding, Lines};

use crate::error::Error;
use crate::graph::format_named;

/// What a file is to a [`Trainer`](crate::Trainer). The strings are language codes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Meaning graphs in any format, which may hold their own sentences.
    Graphs,
    /// The folder of a DELPH-IN profile.
    Profile,
    /// The counts of a part of a corpus, from [`Trainer::count`](crate::Trainer::count).
    Counts,
    /// A recipe in TOML.
    Recipe,
    /// Sentences, one a line, parallel to the graphs.
    Text(String),
    /// Names, one a line: phrase, type and name.
    Entities(String),
    /// Phrase trees of the sentences, for recipes that need them.
    Trees(String),
    /// Alignments of the words with gqn edges, for recipes that need them.
    Alignments(String),
}

#[derive(Clone, Debug, Default)]
pub struct Files {
    pub all: Vec<(Role, PathBuf)>,
    /// The names of the graphs' format, and of the encoding.
    pub format: Option<String>,
    pub encoding: Option<String>,
}

impl Files {
    pub fn with_role(&self, wanted: Role) -> impl Iterator<Item = &Path> {
        self.all.iter().filter(move |(role, _)| *role == wanted).map(|(_, path)| path.as_path())
    }

    pub fn has(&self, role: Role) -> bool {
        self.with_role(role).next().is_some()
    }

    pub fn encoding(&self) -> Result<Encoding, Error> {
        self.encoding
            .as_deref()
            .map_or(Ok(Encoding::default()), |name| name.parse().map_err(Error::misuse))
    }

    pub fn open(&self, path: &Path) -> Result<Lines, Error> {
        Lines::open_or_stdin(path, self.encoding()?).map_err(Error::unopened)
    }

    pub fn graph_readers(&self) -> Result<Vec<Reader>, Error> {
        let format: Option<Format> = self.format.as_deref().map(format_named).transpose()?;
        let reader = |path| Reader::new(self.open(path)?, format).map_err(Error::of_input);
        self.with_role(Role::Graphs).map(reader).collect()
    }
}
