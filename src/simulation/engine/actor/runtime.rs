//! The tokio runtime for a caller who has none.

use std::thread;

use tokio::runtime::{Builder, Handle, Runtime};

use super::Settings;
use crate::error::Result;
use crate::input::machine::{cannot_start, threaded_runtime};

/// Runs `work` to its end on a new runtime with this many threads.
pub(crate) fn block_on<T: Send>(
    threads: usize,
    settings: &Settings,
    work: impl Future<Output = Result<T>> + Send,
) -> Result<T> {
    let run = || build(threads, settings)?.block_on(work);
    if Handle::try_current().is_err() {
        return run();
    }
    // tokio refuses to start a runtime on a thread that already belongs to one.
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, run).map_err(cannot_start)?;
        helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn build(threads: usize, settings: &Settings) -> Result<Runtime> {
    if threads == 1 && (settings.jitter.is_zero() || settings.faults.any()) {
        return Builder::new_current_thread().build().map_err(cannot_start);
    }
    threaded_runtime(threads)
}
