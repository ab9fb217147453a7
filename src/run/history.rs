//! A finished run, with as much of what happened in it as someone wanted kept.

use std::sync::{Arc, mpsc};

use super::{Outcome, Simulation};
use crate::engine::Watcher;
use crate::engine::actor::{Recorder, Tape};
use crate::error::Result;
use crate::limits::{MAX_RECORDED_HANDSHAKES, MAX_RECORDED_STEPS};
use crate::model::Interaction;

/// What to keep. Keeping never changes the result.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub effective_steps: bool,
    pub messages: bool,
}

pub(crate) struct History {
    pub outcome: Outcome,
    /// The first effective steps.
    pub effective: Vec<Interaction>,
    /// The messages of the first handshakes.
    pub tape: Tape,
}

impl History {
    pub fn of(simulation: &Simulation, wanted: Wanted) -> Result<Self> {
        let recorder = wanted.messages.then(|| Arc::new(Recorder::new(MAX_RECORDED_HANDSHAKES)));
        let (sender, effective) = mpsc::channel();
        let mut kept = 0;
        let watcher: Watcher<'static> = Box::new(move |interaction| {
            if kept < MAX_RECORDED_STEPS {
                kept += 1;
                sender.send(*interaction).unwrap_or_default();
            }
        });
        let outcome = simulation.execute(wanted.effective_steps.then_some(watcher), recorder.clone())?;
        let tape = recorder.map(|recorder| recorder.take()).unwrap_or_default();
        Ok(Self { outcome, effective: effective.try_iter().collect(), tape })
    }
}
