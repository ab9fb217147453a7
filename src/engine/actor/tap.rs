//! What can be done to a message on its way: a delay, a log line, a record.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::message::{Actor, Kind, Message};
use crate::model::Step;
use crate::model::mix;
use crate::observer::log;
use crate::protocol::Protocol;

/// One end of a message's journey.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub message: Message,
    pub is_arrival: bool,
    /// Since the recorder was made.
    pub time: Duration,
}

impl Event {
    /// Whom it happened to.
    pub fn actor(&self) -> Actor {
        let (from, to) = self.message.route();
        if self.is_arrival { to } else { from }
    }

    pub fn describe(&self, protocol: &Protocol) -> String {
        let ((from, to), step) = (self.message.route(), self.message.key().1);
        let what = if self.is_arrival { format!("receives from {from}") } else { format!("sends to {to}") };
        format!("step {step}: {what}: {}", self.message.describe(protocol))
    }
}

/// Keeps the messages of a run's first handshakes, in one order that respects causality.
pub(crate) struct Recorder {
    started: Instant,
    tape: Mutex<Tape>,
}

#[derive(Default)]
pub(crate) struct Tape {
    pub events: Vec<Event>,
    /// How many more handshakes there is room for.
    room: usize,
    /// The last step that there was room for.
    last: Step,
    /// Some handshake was left out.
    pub is_cut: bool,
}

impl Recorder {
    pub fn new(handshakes: usize) -> Self {
        Self { started: Instant::now(), tape: Mutex::new(Tape { room: handshakes, ..Tape::default() }) }
    }

    fn note(&self, message: Message, is_arrival: bool) {
        let mut tape = self.tape.lock().unwrap_or_else(PoisonError::into_inner);
        let (kind, step) = message.key();
        if kind == Kind::Introduce && !is_arrival && tape.room > 0 {
            (tape.room, tape.last) = (tape.room - 1, step);
        }
        if step <= tape.last {
            tape.events.push(Event { message, is_arrival, time: self.started.elapsed() });
        } else {
            tape.is_cut = true;
        }
    }

    pub fn take(&self) -> Tape {
        std::mem::take(&mut self.tape.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub(super) struct Tap {
    protocol: Protocol,
    seed: u64,
    jitter: Duration,
    recorder: Option<Arc<Recorder>>,
}

impl Tap {
    /// `None` if there is nothing to do.
    pub fn new(
        protocol: &Protocol,
        seed: u64,
        jitter: Duration,
        recorder: Option<Arc<Recorder>>,
    ) -> Option<Arc<Self>> {
        let is_needed = !jitter.is_zero() || recorder.is_some() || log::every_step();
        is_needed.then(|| Arc::new(Self { protocol: protocol.clone(), seed, jitter, recorder }))
    }

    pub async fn sending(&self, message: Message) {
        if !self.jitter.is_zero() {
            wait(self.delay(message)).await;
        }
        if log::every_step() {
            self.log(message);
        }
        self.note(message, false);
    }

    pub fn received(&self, message: Message) {
        self.note(message, true);
    }

    fn note(&self, message: Message, is_arrival: bool) {
        if let Some(recorder) = &self.recorder {
            recorder.note(message, is_arrival);
        }
    }

    /// A function of the seed and the message, so that no generator is shared between tasks.
    fn delay(&self, message: Message) -> Duration {
        let (kind, step) = message.key();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(mix(mix(self.seed) ^ step.0) ^ kind as u64);
        self.jitter.mul_f64(rng.random())
    }

    /// A message is logged under the part that sends it.
    fn log(&self, message: Message) {
        let (from, to) = message.route();
        let _about_step = log::about_step(message.key().1);
        let _about_nodes: Vec<_> = message.nodes().into_iter().map(log::about_node).collect();
        let line =
            || format!("step {}: {from} → {to}: {}", message.key().1, message.describe(&self.protocol));
        match from {
            Actor::Scheduler => tracing::trace!(target: log::SCHEDULER, "{}", line()),
            Actor::Node(_) => tracing::trace!(target: log::NODE, "{}", line()),
            Actor::Observer => tracing::trace!(target: log::OBSERVER, "{}", line()),
        }
    }
}

/// tokio's timer counts whole milliseconds, so a shorter wait yields to other tasks instead.
async fn wait(delay: Duration) {
    if delay >= Duration::from_millis(2) {
        return tokio::time::sleep(delay).await;
    }
    let start = Instant::now();
    while start.elapsed() < delay {
        tokio::task::yield_now().await;
    }
}
