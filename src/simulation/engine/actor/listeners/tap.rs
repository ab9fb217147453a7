//! Listening in on the messages: for the log, for a recording and for the referee.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::preview::Preview;
use crate::actors::{Actor, Addressed};
use crate::input::protocol::Protocol;
use crate::simulation::engine::actor::Recorder;
use crate::simulation::judge::log;
use crate::simulation::layers::{AnyMessage, Event, Happening};
use crate::simulation::network::Referee;
use crate::simulation::scenario::{Scenario, Scheduler};

/// Those who want to hear of every message, beside the log.
#[derive(Clone, Default)]
pub(crate) struct Listeners {
    pub recorder: Option<Arc<Recorder>>,
    pub referee: Option<Arc<Mutex<Referee>>>,
}

pub(crate) struct Tap {
    protocol: Protocol,
    /// Someone may be listening at the level trace.
    logs: bool,
    is_skipping: bool,
    /// There is one while the log is on, unless every step is effective.
    preview: Option<Mutex<Preview>>,
    listeners: Listeners,
}

impl Tap {
    /// `None` if nobody is listening, so that a plain run pays one test for each message.
    pub fn new(scenario: &Scenario, listeners: Listeners) -> Option<Self> {
        let logs = log::every_step();
        if !logs && listeners.recorder.is_none() && listeners.referee.is_none() {
            return None;
        }
        let is_skipping = scenario.scheduler == Scheduler::Skip;
        let preview = if logs { Preview::new(scenario).map(Mutex::new) } else { None };
        Some(Self { protocol: scenario.protocol.clone(), logs, is_skipping, preview, listeners })
    }

    /// On the perfect network: an actor has sent these.
    pub fn sent(&self, messages: &[AnyMessage]) {
        for &message in messages {
            if self.logs {
                self.log(&Event::of_message(message, Happening::Sent, Duration::ZERO));
            }
            if let Some(recorder) = &self.listeners.recorder {
                recorder.note_now(message, Happening::Sent);
            }
        }
    }

    /// On the perfect network: an actor has taken this. Every message arrives, so the log omits it.
    pub fn received(&self, message: AnyMessage) {
        if let Some(recorder) = &self.listeners.recorder {
            recorder.note_now(message, Happening::Arrived);
        }
    }

    /// On the simulated network: these things have happened.
    pub fn follow(&self, events: &[Event]) {
        for event in events {
            if self.logs {
                self.log(event);
            }
            if let Some(recorder) = &self.listeners.recorder {
                recorder.note(*event);
            }
            if let Some(referee) = &self.listeners.referee {
                referee.lock().unwrap_or_else(PoisonError::into_inner).watch(event);
            }
        }
    }

    /// A message is logged under the part that sends it, and what becomes of it under the link.
    fn log(&self, event: &Event) {
        let preview = self.preview.as_ref().map(|it| it.lock().unwrap_or_else(PoisonError::into_inner));
        let is_effective = preview.is_none_or(|mut preview| preview.is_effective(event.step()));
        if let Some(encounter) =
            event.new_message().filter(AnyMessage::is_opening).and_then(|it| it.encounter())
        {
            if self.is_skipping {
                log::skipped_to(encounter.step);
            }
            log::drawn(encounter, is_effective);
        }
        let _about_step = log::about_step(event.step(), is_effective);
        let _about_nodes: Vec<_> = event.packet.message.nodes().into_iter().map(log::about_node).collect();
        let line = || event.sentence(&self.protocol);
        match event.new_message().map(|message| message.sender()) {
            Some(Actor::Scheduler) => tracing::trace!(target: log::SCHEDULER, "{}", line()),
            Some(Actor::Node(_)) => tracing::trace!(target: log::NODE, "{}", line()),
            Some(Actor::Observer) => tracing::trace!(target: log::OBSERVER, "{}", line()),
            None => tracing::trace!(target: log::LINK, "{}", line()),
        }
    }
}
