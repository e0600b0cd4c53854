//! Lets the caller follow a training, and stop it.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use semtrans_learn::progress::{Monitor, attach, cancellable};

use crate::error::{Error, ErrorKind};
use crate::pool;

/// How far one stage of a training has come. Several stages may be under way at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being done, for people to read.
    pub stage: &'a str,
    /// The steps that are finished.
    pub done: usize,
    /// All of the stage's steps, if their number is known.
    pub total: Option<usize>,
}

type Report = dyn Fn(Progress) + Send + Sync;
type Question = dyn Fn() -> bool + Send + Sync;

/// The caller's functions. A panic in one ends the training, so nothing sees what it left behind.
#[derive(Default)]
pub struct Callbacks {
    pub report: AssertUnwindSafe<Option<Arc<Report>>>,
    pub is_cancelled: AssertUnwindSafe<Option<Arc<Question>>>,
}

impl Clone for Callbacks {
    fn clone(&self) -> Self {
        Self {
            report: AssertUnwindSafe(self.report.clone()),
            is_cancelled: AssertUnwindSafe(self.is_cancelled.clone()),
        }
    }
}

impl fmt::Debug for Callbacks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Callbacks").finish_non_exhaustive()
    }
}

impl Monitor for Callbacks {
    fn report(&self, stage: &str, done: usize, total: usize) {
        if let Some(report) = &*self.report {
            report(Progress { stage, done, total: (total > 0).then_some(total) });
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.as_ref().is_some_and(|is_cancelled| is_cancelled())
    }
}

impl Callbacks {
    /// Runs `work` on a pool of its own, whose threads answer to these functions.
    pub fn watch<T: Send>(
        &self,
        threads: usize,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let monitor = Arc::new(self.clone());
        let pool = pool::build(threads, move || attach(monitor.clone()))?;
        match cancellable(|| pool.install(work)) {
            Ok(done) if !self.is_cancelled() => done,
            _ => Err(Error::new(ErrorKind::Cancelled, "training was cancelled")),
        }
    }
}
