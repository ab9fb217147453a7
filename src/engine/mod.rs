//! The two engines. Neither imports the other; both use the one δ, schedule and observer.

pub(crate) mod actor;
mod memory_guard;
pub(crate) mod sequential;
mod supervisor;

pub(crate) use memory_guard::MemoryGuard;
pub(crate) use supervisor::{Supervisor, Watcher};

use crate::model::Configuration;
use crate::observer::Findings;

/// What either engine ends with.
#[derive(Debug)]
pub(crate) struct Finished {
    pub findings: Findings,
    pub configuration: Configuration,
}
