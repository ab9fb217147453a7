//! Everything that turns the core into whole runs: scenarios, `skip` and `batch`, crashes, proofs, the
//! faulty network, tuning and the stepper.
//!
//! Start here if you profile a run, or want to know why a verdict can be trusted.

pub(crate) mod engine;
pub(crate) mod judge;
pub(crate) mod layers;
pub(crate) mod monitor;
pub(crate) mod network;
pub(crate) mod run;
pub(crate) mod scenario;
pub(crate) mod schedule;
pub(crate) mod stepper;
