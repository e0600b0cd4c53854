//! How a command ends.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    Error(String),
    /// An error of the system, which does not name its file.
    Io(String),
    Usage(String),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn error(cause: impl Display) -> Self {
        Self::Error(cause.to_string())
    }

    pub fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Error(message) | Self::Io(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        // If standard error is closed too, the status is all that can be said.
        let _ = writeln!(io::stderr(), "error: {message}");
        ExitCode::from(status)
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let cause = &error as &dyn std::error::Error;
        if cause.downcast_ref().is_some_and(semtrans::internal::is_misuse) {
            return Self::usage(error);
        }
        let as_io = cause.downcast_ref::<io::Error>();
        match as_io.map(io::Error::kind) {
            Some(io::ErrorKind::BrokenPipe) => Self::ClosedPipe,
            Some(_) => Self::Io(error.to_string()),
            None => Self::error(error),
        }
    }
}
