//! What can go wrong with a model. A single input that fails is an [`crate::Outcome`], not an error.

use std::path::PathBuf;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("{}: {cause}", path.display())]
    Io { path: PathBuf, cause: String },
    #[error("{}: the model is damaged ({cause}); restore it or train it again", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{}: the model has format {found}, but this semtrans reads only up to {known}; upgrade semtrans", path.display())]
    Newer { path: PathBuf, found: u64, known: u64 },
    #[error("the model has no language '{asked}'; it has {}", known.join(", "))]
    UnknownLanguage { asked: String, known: Vec<String> },
    /// The request makes no sense, whatever the input.
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    Training(String),
}

impl Error {
    pub(crate) fn io(path: impl Into<PathBuf>, cause: impl ToString) -> Self {
        Self::Io { path: path.into(), cause: cause.to_string() }
    }

    pub(crate) fn training(cause: impl ToString) -> Self {
        Self::Training(cause.to_string())
    }
}
