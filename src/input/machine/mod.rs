//! What this process may use of the machine: memory, threads and chance.

mod cgroup;
mod memory;
mod threads;

use std::hash::{BuildHasher, RandomState};

pub(crate) use memory::{Bytes, free_memory};
pub(crate) use threads::{cannot_start, check_threads, thread_bytes, threaded_runtime, threads_within};

/// A seed for a user who gives none, short enough to type again. The system keys std's hashers at random.
pub(crate) fn fresh_seed() -> u32 {
    RandomState::new().hash_one(()) as u32
}
