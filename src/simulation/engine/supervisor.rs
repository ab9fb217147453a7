//! A run's dealings with the world outside it: log lines, progress, a watcher, and reasons to stop.
//!
//! None of these can change a result, other than by cutting the run short.

use super::MemoryGuard;
use crate::error::{Error, Result};
use crate::input::protocol::Protocol;
use crate::model::Judge;
use crate::simulation::judge::{ProvingJudge, log};
use crate::simulation::monitor::Monitor;
use crate::storage::{Change, Configuration};

/// Called with each effective interaction and each part of a crash, in order.
pub(crate) type Watcher<'a> = Box<dyn FnMut(&Change) + Send + 'a>;

pub(crate) struct Supervisor<'a> {
    protocol: Protocol,
    pub monitor: Monitor,
    watcher: Option<Watcher<'a>>,
    guard: MemoryGuard,
    /// Someone may be listening at the level debug or above.
    logs: bool,
    /// Why the run cannot go on, once that is so.
    failure: Option<Error>,
}

impl<'a> Supervisor<'a> {
    pub fn new(
        protocol: &Protocol,
        monitor: &Monitor,
        guard: MemoryGuard,
        watcher: Option<Watcher<'a>>,
    ) -> Self {
        Self {
            protocol: protocol.clone(),
            monitor: monitor.clone(),
            watcher,
            guard,
            logs: log::effective_steps(),
            failure: None,
        }
    }

    /// Tells whoever is interested of the next step, or part of a crash.
    #[inline(always)]
    pub fn announce(&mut self, change: &Change) {
        if self.logs || self.watcher.is_some() {
            self.tell_listeners(change);
        }
    }

    #[inline(never)]
    fn tell_listeners(&mut self, change: &Change) {
        if self.logs {
            log::change(&self.protocol, change);
        }
        if change.is_effective()
            && let Some(watcher) = &mut self.watcher
        {
            watcher(change);
        }
    }

    /// Publishes the progress, and tells whether the run may take more steps.
    #[inline(always)]
    pub fn allows_more(&mut self, judge: &ProvingJudge, configuration: &Configuration) -> bool {
        self.monitor.publish(judge.now().0, judge.effective_steps());
        if self.guard.is_exceeded_by(configuration) {
            self.fail_for_memory(judge, configuration);
            return false;
        }
        !self.monitor.is_interrupted()
    }

    #[cold]
    fn fail_for_memory(&mut self, judge: &ProvingJudge, configuration: &Configuration) {
        let (step, edges) = (judge.now(), configuration.edge_count());
        self.failure = Some(Error::Failed(format!(
            "at step {step} the network has {edges} active edges, and is outgrowing memory. Use a smaller n"
        )));
    }

    /// An error if the run had to be stopped.
    pub fn finish(self) -> Result<()> {
        match self.failure {
            Some(failure) => Err(failure),
            None => Ok(()),
        }
    }
}
