use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use semtrans_text::{InputError, SyntaxError};

/// A request that could not be carried out.
///
/// An input that the model cannot handle is no error: it gives an [`Outcome`](crate::Outcome)
/// whose status is [`Failed`](crate::Status::Failed).
///
/// ```
/// let error = semtrans::Graph::parse("(a / b\n   :c ))", "penman").unwrap_err();
/// assert_eq!(error.kind(), semtrans::ErrorKind::InvalidInput);
/// assert_eq!(error.line(), Some(2));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    file: Option<PathBuf>,
    line: Option<usize>,
    column: Option<usize>,
    /// Whether the call itself makes no sense, whatever its files hold.
    #[cfg_attr(not(feature = "internal"), allow(dead_code))]
    is_misuse: bool,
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
    /// Training was stopped, as [`Trainer::cancel_when`](crate::Trainer::cancel_when) asked.
    Cancelled,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = message.to_string();
        Self { kind, message, file: None, line: None, column: None, is_misuse: false }
    }

    pub(crate) fn invalid(cause: impl Display) -> Self {
        Self::new(ErrorKind::InvalidInput, cause)
    }

    pub(crate) fn misuse(cause: impl Display) -> Self {
        Self { is_misuse: true, ..Self::invalid(cause) }
    }

    fn of_file(kind: ErrorKind, path: &Path, cause: impl Display) -> Self {
        let message = format!("{}: {cause}", path.display());
        Self { file: Some(path.to_owned()), ..Self::new(kind, message) }
    }

    pub(crate) fn io(path: &Path, cause: impl Display) -> Self {
        Self::of_file(ErrorKind::Io, path, cause)
    }

    pub(crate) fn damaged(path: &Path, cause: impl Display) -> Self {
        let cause = format!("the model is damaged ({cause}); restore it or train it again");
        Self::of_file(ErrorKind::DamagedModel, path, cause)
    }

    pub(crate) fn newer(path: &Path, cause: impl Display) -> Self {
        Self::of_file(ErrorKind::NewerModel, path, format!("{cause}; upgrade semtrans"))
    }

    pub(crate) fn of_syntax(error: SyntaxError) -> Self {
        Self { line: Some(error.line), column: Some(error.column), ..Self::invalid(error) }
    }

    pub(crate) fn of_input(error: InputError) -> Self {
        let (file, line, column) = (Some(error.file.clone().into()), error.line, error.column);
        Self { file, line, column, ..Self::invalid(error) }
    }

    /// A file could not be opened.
    pub(crate) fn unopened(error: InputError) -> Self {
        Self { kind: ErrorKind::Io, ..Self::of_input(error) }
    }

    #[cfg(feature = "internal")]
    pub(crate) fn is_misuse(&self) -> bool {
        self.is_misuse
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that is at fault, if there is one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line of the mistake in a file or a text, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The character of that line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
