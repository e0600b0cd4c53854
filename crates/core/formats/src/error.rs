//! Why a graph cannot be written.

/// A graph that a format has no way to say.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot be written as {format}: {cause}")]
pub struct WriteError {
    pub format: &'static str,
    pub cause: String,
}

impl WriteError {
    pub fn new(format: &'static str, cause: impl Into<String>) -> Self {
        Self { format, cause: cause.into() }
    }
}
