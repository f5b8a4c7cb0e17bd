//! Sharing independent jobs among the processor's cores.

use std::sync::{Mutex, PoisonError};
use std::thread;

pub(super) fn available() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Does `work` for every job on up to `threads` threads. The calling one first does `meanwhile`.
pub(super) fn share<Job, Outcome>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = Job> + Send,
    work: impl Fn(Job) + Sync,
    meanwhile: impl FnOnce() -> Outcome,
) -> Outcome {
    let helpers = jobs.len().min(threads.saturating_sub(1));
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        for _ in 0..helpers {
            // Where no thread can be had, the caller does the work alone.
            let _ = thread::Builder::new().spawn_scoped(scope, drain);
        }
        let outcome = meanwhile();
        drain();
        outcome
    })
}
