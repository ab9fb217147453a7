//! The threads on which trials run.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;
use crate::input::machine::{cannot_start, free_memory, thread_bytes, threads_within};

/// A pool of `threads` threads, or one for each core. It has fewer if so many runs of `run_bytes`
/// each would not fit beside `held_bytes` of results.
pub(super) fn pool(threads: Option<usize>, run_bytes: u64, held_bytes: u64) -> Result<ThreadPool> {
    let room = free_memory().saturating_sub(held_bytes);
    let wanted = threads_within(room, threads)?;
    // A run's edges may take as much again as its nodes.
    let fitting = room / (2 * run_bytes + thread_bytes(1));
    let threads = fitting.clamp(1, wanted as u64) as usize;
    ThreadPoolBuilder::new().num_threads(threads).build().map_err(cannot_start)
}
