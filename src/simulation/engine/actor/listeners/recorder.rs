//! Keeping the messages of some of a run's handshakes, in one order that respects causality.

use std::ops::RangeInclusive;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::limits::{MAX_RECORDED_EVENTS, MAX_RECORDED_HANDSHAKES};
use crate::model::Step;
use crate::simulation::layers::{AnyMessage, Event, Happening};

pub(crate) struct Recorder {
    started: Instant,
    /// The steps that are wanted. It keeps the first of them that there is room for.
    wanted: Vec<RangeInclusive<Step>>,
    tape: Mutex<Tape>,
}

#[derive(Default)]
pub(crate) struct Tape {
    pub events: Vec<Event>,
    pub handshakes: usize,
    /// The last step that there was room for.
    pub last: Step,
    /// Some handshake that was wanted had to be left out.
    pub is_cut: bool,
}

impl Recorder {
    pub fn new(wanted: Vec<RangeInclusive<Step>>) -> Self {
        Self { started: Instant::now(), wanted, tape: Mutex::default() }
    }

    /// On the perfect network. The clock is read under the lock, so that times are in order.
    pub(crate) fn note_now(&self, message: AnyMessage, what: Happening) {
        let mut tape = self.tape();
        self.add(&mut tape, Event::of_message(message, what, self.started.elapsed()));
    }

    pub(crate) fn note(&self, event: Event) {
        self.add(&mut self.tape(), event);
    }

    fn add(&self, tape: &mut Tape, event: Event) {
        if !self.wanted.iter().any(|steps| steps.contains(&event.step())) {
            return;
        }
        let has_room = tape.events.len() < MAX_RECORDED_EVENTS;
        let opens_handshake = event.new_message().is_some_and(|message| message.is_opening());
        if opens_handshake && has_room && tape.handshakes < MAX_RECORDED_HANDSHAKES {
            tape.handshakes += 1;
            tape.last = event.step();
        }
        if has_room && event.step() <= tape.last {
            tape.events.push(event);
        } else {
            tape.is_cut = true;
        }
    }

    pub fn take(&self) -> Tape {
        std::mem::take(&mut self.tape())
    }

    fn tape(&self) -> MutexGuard<'_, Tape> {
        self.tape.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
