//! Watching and stopping work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::{Error, Result};

/// A handle on running work: read its progress, or ask it to stop. Clones share one state.
///
/// What is counted depends on the work: steps for a run, trials for a sweep, configurations for
/// the verifier.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    interrupted: Arc<AtomicBool>,
    progress: Arc<Progress>,
}

#[derive(Debug, Default)]
struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    effective: AtomicU64,
}

impl Monitor {
    /// A monitor of nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work to stop. A run then ends as `undecided`, with the state it has reached.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }

    /// Whether [`interrupt`](Self::interrupt) has been called.
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// For work that has no partial result.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_interrupted() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// How much is done.
    pub fn done(&self) -> u64 {
        self.progress.done.load(Relaxed)
    }

    /// How much there is to do, if that is known.
    pub fn total(&self) -> Option<u64> {
        Some(self.progress.total.load(Relaxed)).filter(|&total| total > 0)
    }

    /// How many of a run's steps so far were effective.
    pub fn effective_steps(&self) -> u64 {
        self.progress.effective.load(Relaxed)
    }

    /// A monitor for one part of the work: interrupted with this one, but with progress of its own.
    pub(crate) fn part(&self) -> Self {
        Self { interrupted: Arc::clone(&self.interrupted), progress: Arc::default() }
    }

    pub(crate) fn begin(&self, total: u64) {
        self.progress.total.store(total, Relaxed);
        self.publish(0, 0);
    }

    pub(crate) fn add(&self, done: u64) {
        self.progress.done.fetch_add(done, Relaxed);
    }

    pub(crate) fn publish(&self, done: u64, effective: u64) {
        self.progress.done.store(done, Relaxed);
        self.progress.effective.store(effective, Relaxed);
    }
}
