//! The engines: one for each mode, and one for the scheduler `batch`, which keeps only counts.
//!
//! None imports another. All use the one δ and the one judge.

pub(crate) mod actor;
pub(crate) mod batch;
mod memory_guard;
pub(crate) mod sequential;
mod supervisor;

pub(crate) use memory_guard::MemoryGuard;
pub(crate) use supervisor::{Supervisor, Watcher};

use crate::simulation::judge::Findings;
use crate::storage::Configuration;

/// What either mode ends with.
#[derive(Debug)]
pub(crate) struct Finished {
    pub findings: Findings,
    pub configuration: Configuration,
}
