//! Stopping a run whose edges outgrow memory, which cannot be known before it starts.

use crate::storage::Configuration;

#[derive(Clone, Copy, Debug)]
pub(crate) struct MemoryGuard {
    /// The most memory that the edges may take.
    pub allowance: u64,
    /// What each active edge costs the engine, beside its place in the configuration.
    pub bytes_per_edge: u64,
}

impl MemoryGuard {
    pub fn is_exceeded_by(&self, configuration: &Configuration) -> bool {
        configuration.spilled_bytes() + configuration.edge_count() * self.bytes_per_edge > self.allowance
    }
}
