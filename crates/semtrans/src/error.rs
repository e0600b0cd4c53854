use std::fmt;

/// A request that could not be carried out.
///
/// An input that the model cannot handle is no error: it gives an [`Outcome`](crate::Outcome)
/// whose status is [`Failed`](crate::Status::Failed).
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The causes of an [`Error`] that a program may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The model's files are damaged.
    DamagedModel,
    /// A later version of semtrans saved the model.
    NewerModel,
    /// The model lacks the language.
    UnknownLanguage,
    /// A graph, a recipe, an option or the training data is not valid.
    InvalidInput,
}

impl Error {
    pub(crate) fn invalid(cause: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::InvalidInput, message: cause.to_string() }
    }

    pub(crate) fn of_model(error: semtrans_model::Error) -> Self {
        use semtrans_model::Error as Cause;
        let kind = match error {
            Cause::Io { .. } => ErrorKind::Io,
            Cause::Damaged { .. } => ErrorKind::DamagedModel,
            Cause::Newer { .. } => ErrorKind::NewerModel,
            Cause::UnknownLanguage { .. } => ErrorKind::UnknownLanguage,
            Cause::Invalid(_) | Cause::Training(_) => ErrorKind::InvalidInput,
        };
        Self { kind, message: error.to_string() }
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
