//! Routes that are worse than the direct one: real delays, and the simulated network.

pub(super) mod carrier;
pub(super) mod jitter;
