//! Progress and cancellation, for every learner.
//!
//! Training has a thread pool of its own, whose threads each know its [`Monitor`]. A learner can so
//! report, and be stopped, deep in a loop, without a parameter and an error in every function above.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};

/// Whoever started the training.
pub trait Monitor: Send + Sync {
    /// `done` of the `total` steps of a stage are finished. A total of 0 means that it is unknown.
    fn report(&self, stage: &str, done: usize, total: usize);

    fn is_cancelled(&self) -> bool;
}

thread_local! {
    static MONITOR: OnceCell<Arc<dyn Monitor>> = const { OnceCell::new() };
}

/// Makes this thread answer to `monitor` for the rest of its life.
pub fn attach(monitor: Arc<dyn Monitor>) {
    MONITOR.with(|own| drop(own.set(monitor)));
}

/// Training was stopped.
#[derive(Clone, Copy, Debug)]
pub struct Cancelled;

/// Unwinds to [`cancellable`] if training is to stop. No panic hook sees that.
pub fn checkpoint() {
    let is_cancelled = || MONITOR.with(|own| own.get().is_some_and(|own| own.is_cancelled()));
    if cfg!(panic = "unwind") && is_cancelled() {
        resume_unwind(Box::new(Cancelled));
    }
}

/// Runs `work` to its end, or to the first [`checkpoint`] after training was cancelled.
pub fn cancellable<T>(work: impl FnOnce() -> T) -> Result<T, Cancelled> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Cancelled>() {
        Ok(cancelled) => *cancelled,
        Err(panic) => resume_unwind(panic),
    })
}

/// A part of training whose steps can be counted. Threads may share it.
pub struct Stage {
    name: String,
    total: usize,
    /// Locked while it is reported, so that reports come in order.
    done: Mutex<usize>,
}

impl Stage {
    /// `total` is 0 if it is not known.
    pub fn begin(name: impl Into<String>, total: usize) -> Self {
        let stage = Self { name: name.into(), total, done: Mutex::new(0) };
        stage.advance(0);
        stage
    }

    /// Reports further steps as done. This is a [`checkpoint`] too.
    pub fn advance(&self, steps: usize) {
        MONITOR.with(|own| {
            if let (Some(monitor), Ok(mut done)) = (own.get(), self.done.lock()) {
                *done += steps;
                monitor.report(&self.name, *done, self.total);
            }
        });
        checkpoint();
    }
}
