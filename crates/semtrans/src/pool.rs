//! The engine's own threads, so that it neither needs nor disturbs a program's global pool.

use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, ErrorKind};

/// Room for recursion over the most deeply nested input that readers accept.
pub const STACK_BYTES: usize = 16 << 20;

/// With 0 `threads`, there is one for each core. Each runs `start` first.
pub fn build(
    threads: usize,
    start: impl Fn() + Send + Sync + 'static,
) -> Result<ThreadPool, Error> {
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    (builder.thread_name(|number| format!("semtrans-{number}")))
        .start_handler(move |_| start())
        .build()
        .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot start threads: {cause}")))
}

/// A pool that starts on first use.
#[derive(Default)]
pub struct Pool {
    threads: usize,
    // A panic in a job leaves the pool as it was.
    started: AssertUnwindSafe<OnceLock<Result<ThreadPool, Error>>>,
}

impl Pool {
    pub fn new(threads: usize) -> Self {
        Self { threads, ..Self::default() }
    }

    pub fn get(&self) -> Result<&ThreadPool, Error> {
        self.started.get_or_init(|| build(self.threads, || ())).as_ref().map_err(Clone::clone)
    }
}
