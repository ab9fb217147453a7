//! What this process may use of the machine: memory and threads.

mod cgroup;
mod memory;
mod threads;

pub(crate) use memory::{Bytes, free_memory};
pub(crate) use threads::{cannot_start, check_threads, check_threads_start, thread_bytes, threads_within};
