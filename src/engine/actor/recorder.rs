//! Keeping the messages of a run's first handshakes, in one order that respects causality.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::handshake::{Event, Kind, Message};
use crate::model::Step;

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

    pub(super) fn note(&self, message: Message, is_arrival: bool) {
        let mut tape = self.tape.lock().unwrap_or_else(PoisonError::into_inner);
        if message.kind() == Kind::Introduce && !is_arrival && tape.room > 0 {
            tape.room -= 1;
            tape.last = message.step();
        }
        if message.step() <= tape.last {
            tape.events.push(Event { message, is_arrival, time: self.started.elapsed() });
        } else {
            tape.is_cut = true;
        }
    }

    pub fn take(&self) -> Tape {
        std::mem::take(&mut self.tape.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
