//! How many threads to start, and whether they can be started.

use std::sync::RwLock;
use std::thread;

use tokio::runtime::Runtime;

use super::memory::Bytes;
use crate::error::{Error, Result, refuse};
use crate::limits::MAX_THREADS;

/// A thread's stack, and a little for its queues. `ulimit` counts all of it, used or not.
const THREAD_BYTES: u64 = (2 << 20) + (1 << 18);

pub(crate) fn thread_bytes(threads: usize) -> u64 {
    threads as u64 * THREAD_BYTES
}

/// Checks a number of threads that a user asked for.
pub(crate) fn check_threads(threads: Option<usize>) -> Result<()> {
    match threads {
        Some(threads) if !(1..=MAX_THREADS).contains(&threads) => {
            refuse!("{threads} threads is out of range. Use 1 to {MAX_THREADS}")
        }
        _ => Ok(()),
    }
}

/// The threads asked for, if they fit in `room` bytes; or by default one for each core, as far as
/// they fit in half of it.
pub(crate) fn threads_within(room: u64, asked: Option<usize>) -> Result<usize> {
    let fitting = usize::try_from(room / THREAD_BYTES).unwrap_or(usize::MAX).max(1);
    match asked {
        Some(threads) if threads > fitting => refuse!(
            "{threads} threads need {} of memory for their stacks, and {} is free. Use at most {fitting}",
            Bytes(thread_bytes(threads)),
            Bytes(room)
        ),
        Some(threads) => Ok(threads),
        None => {
            let cores = thread::available_parallelism().map_or(1, usize::from);
            Ok(cores.min(fitting.div_ceil(2)))
        }
    }
}

/// A tokio runtime with this many workers, and a clock.
pub(crate) fn threaded_runtime(threads: usize) -> Result<Runtime> {
    check_threads_start(threads)?;
    #[cfg(not(target_family = "wasm"))]
    return tokio::runtime::Builder::new_multi_thread()
        .worker_threads(threads)
        .enable_time()
        .build()
        .map_err(cannot_start);
    #[cfg(target_family = "wasm")]
    Err(cannot_start("a browser has none"))
}

/// Starts this many threads at once, and ends them again.
///
/// A cap on threads can come from many places, so trying is the only sure test. It is needed
/// because tokio panics, and may hang, when it cannot start a worker.
fn check_threads_start(threads: usize) -> Result<()> {
    let gate = RwLock::new(());
    thread::scope(|scope| {
        let closed = gate.write();
        let start = |_| thread::Builder::new().spawn_scoped(scope, || drop(gate.read()));
        let attempts: Vec<_> = (0..threads).map(start).collect();
        drop(closed);
        for attempt in attempts {
            // Only a join waits until the thread's stack has been given back.
            attempt.map_err(cannot_start)?.join().unwrap_or_default();
        }
        Ok(())
    })
}

pub(crate) fn cannot_start(error: impl std::fmt::Display) -> Error {
    Error::Failed(format!(
        "cannot start threads: {error}. Ask for fewer, or raise the cap on processes or memory"
    ))
}
