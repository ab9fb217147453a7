//! The tokio runtime for a caller who has none. This is tuning, and cannot change a result.

use std::thread;
use std::time::Duration;

use tokio::runtime::{Builder, Handle, Runtime};

use super::Settings;
use crate::error::Result;
use crate::machine::{cannot_start, check_threads_start};

/// Few nodes allow few handshakes at once, and waking a worker costs more than such a burst. So in
/// a run of fewer nodes than this, an idle worker naps before it asks to be woken.
const NAP_BELOW: u32 = 5_000;
const NAP: Duration = Duration::from_micros(100);

/// Runs `work` to its end on a new runtime with this many threads, for a run of `n` nodes.
pub(crate) fn block_on<T: Send>(
    threads: usize,
    n: u32,
    settings: &Settings,
    work: impl Future<Output = Result<T>> + Send,
) -> Result<T> {
    let run = || build(threads, n, settings)?.block_on(work);
    if Handle::try_current().is_err() {
        return run();
    }
    // tokio refuses to start a runtime on a thread that already belongs to one.
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, run).map_err(cannot_start)?;
        helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn build(threads: usize, n: u32, settings: &Settings) -> Result<Runtime> {
    if threads == 1 && (settings.jitter.is_zero() || settings.faults.any()) {
        return Builder::new_current_thread().build().map_err(cannot_start);
    }
    check_threads_start(threads)?;
    let mut builder = Builder::new_multi_thread();
    builder.worker_threads(threads);
    if !settings.jitter.is_zero() {
        builder.enable_time();
    } else if n < NAP_BELOW {
        builder.on_thread_park(|| thread::sleep(NAP));
    }
    builder.build().map_err(cannot_start)
}
