//! Works on a stream of items in parallel, keeping their order and a flat use of memory.

use std::collections::VecDeque;
use std::sync::mpsc;

use rayon::{ScopeFifo, ThreadPool};

use crate::pool::STACK_BYTES;

/// How far the workers may run ahead of a slow item.
const WINDOW: usize = 256;
/// Waking the reader for each item would cost as much as a quick item's work.
const ITEMS_PER_TICKET: usize = 64;

/// Applies `work` to each item on `pool`, or else on the global one, and hands the results to `consume` in order.
/// Its second argument says that no further result is ready, which is the moment to flush.
///
/// Reading has a thread of its own, so a program that writes one line and waits gets its answer.
pub fn for_each_in_order<T: Send + 'static, R: Send + 'static, E: From<std::io::Error>>(
    pool: Option<&ThreadPool>,
    items: impl Iterator<Item = T> + Send + 'static,
    work: impl Fn(T) -> R + Sync,
    mut consume: impl FnMut(R, bool) -> Result<(), E>,
) -> Result<(), E> {
    enum Event<T, R> {
        Read(T),
        End,
        Done(usize, std::thread::Result<R>),
    }
    let (events, inbox) = mpsc::channel();
    let (tickets, returned_tickets) = mpsc::sync_channel::<()>(WINDOW / ITEMS_PER_TICKET);
    let reader_events = events.clone();
    // Not joined: after a failure it may be blocked on input that never comes.
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        for (number, item) in items.enumerate() {
            let is_admitted = number % ITEMS_PER_TICKET != 0 || tickets.send(()).is_ok();
            if !is_admitted || reader_events.send(Event::Read(item)).is_err() {
                return;
            }
        }
        let _ = reader_events.send(Event::End);
    })?;

    let work = &work;
    scoped(pool, |scope| {
        let mut results: VecDeque<Option<R>> = VecDeque::new();
        let (mut consumed, mut ended) = (0, false);
        while !(ended && results.is_empty()) {
            match inbox.recv().map_err(std::io::Error::other)? {
                Event::Read(item) => {
                    let (number, events) = (consumed + results.len(), events.clone());
                    results.push_back(None);
                    scope.spawn_fifo(move |_| {
                        let job = std::panic::AssertUnwindSafe(|| work(item));
                        let _ = events.send(Event::Done(number, std::panic::catch_unwind(job)));
                    });
                }
                Event::End => ended = true,
                Event::Done(number, Ok(result)) => results[number - consumed] = Some(result),
                Event::Done(_, Err(panic)) => std::panic::resume_unwind(panic),
            }
            while let Some(result) = results.front_mut().and_then(Option::take) {
                results.pop_front();
                consumed += 1;
                if consumed % ITEMS_PER_TICKET == 0 {
                    let _ = returned_tickets.try_recv();
                }
                consume(result, results.is_empty())?;
            }
        }
        Ok(())
    })
}

fn scoped<'s, T>(pool: Option<&ThreadPool>, work: impl FnOnce(&ScopeFifo<'s>) -> T) -> T {
    match pool {
        Some(pool) => pool.in_place_scope_fifo(work),
        None => rayon::in_place_scope_fifo(work),
    }
}
