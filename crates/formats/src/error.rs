//! Why a graph cannot be written.

use crate::bank::Inexpressible;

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

impl From<Inexpressible> for WriteError {
    fn from(error: Inexpressible) -> Self {
        let message = error.to_string();
        Self::new("that format", message.split_once(": ").map_or("", |(_, cause)| cause))
    }
}
