//! Listening in on the messages, for the log and for a recording.

use std::sync::Arc;

use super::Recorder;
use crate::handshake::{Actor, Letter, Message};
use crate::observer::log;
use crate::protocol::Protocol;
use crate::scenario::{Scenario, Scheduler};

pub(super) struct Tap {
    protocol: Protocol,
    /// Someone may be listening at the level trace.
    logs: bool,
    is_skipping: bool,
    recorder: Option<Arc<Recorder>>,
}

impl Tap {
    /// `None` if nobody is listening, so that a plain run pays one test for each message.
    pub fn new(scenario: &Scenario, recorder: Option<Arc<Recorder>>) -> Option<Self> {
        let logs = log::every_step();
        if !logs && recorder.is_none() {
            return None;
        }
        let is_skipping = scenario.scheduler == Scheduler::Skip;
        Some(Self { protocol: scenario.protocol.clone(), logs, is_skipping, recorder })
    }

    pub fn sent(&self, message: Message) {
        if self.logs {
            self.log(message);
        }
        if let Some(recorder) = &self.recorder {
            recorder.note(message, false);
        }
    }

    pub fn received(&self, message: Message) {
        if let Some(recorder) = &self.recorder {
            recorder.note(message, true);
        }
    }

    /// A message is logged under the part that sends it.
    fn log(&self, message: Message) {
        if let Message::Letter(Letter::Introduce(encounter)) = message {
            if self.is_skipping {
                log::skipped_to(encounter.step);
            }
            log::drawn(encounter);
        }
        let (step, from, to) = (message.step(), message.sender(), message.recipient());
        let _about_step = log::about_step(step);
        let _about_nodes: Vec<_> = message.nodes().into_iter().map(log::about_node).collect();
        let line = || format!("step {step}: {from} → {to}: {}", message.describe(&self.protocol));
        match from {
            Actor::Scheduler => tracing::trace!(target: log::SCHEDULER, "{}", line()),
            Actor::Node(_) => tracing::trace!(target: log::NODE, "{}", line()),
            Actor::Observer => tracing::trace!(target: log::OBSERVER, "{}", line()),
        }
    }
}
