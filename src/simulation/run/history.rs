//! A finished run, with as much of what happened in it as someone wanted kept.

use std::sync::{Arc, mpsc};

use super::{Outcome, Simulation};
use crate::error::Result;
use crate::limits::{MAX_RECORDED_STEPS, MAX_STEPS};
use crate::model::Step;
use crate::simulation::engine::Watcher;
use crate::simulation::engine::actor::{Recorder, Tape};
use crate::storage::{Change, Configuration};

/// A recording that has to begin late begins this many steps before the first wrong one.
const LEAD_IN: u64 = 300;

/// What to keep. Keeping never changes the result.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub effective_steps: bool,
    pub messages: bool,
    pub window: Window,
}

/// The steps from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub first: Step,
    pub last: Step,
}

impl Window {
    pub const WHOLE_RUN: Self = Self { first: Step(1), last: Step(MAX_STEPS) };
}

pub(crate) struct History {
    pub outcome: Outcome,
    pub window: Window,
    /// The configuration before the window's first step, if effective steps are wanted.
    pub start: Option<Configuration>,
    /// The first effective steps and crashes of the window.
    pub effective: Vec<Change>,
    /// How many more it has.
    pub left_out: u64,
    /// The messages of the window's first handshakes.
    pub tape: Tape,
}

impl History {
    /// If the actors leave the model later than a recording of the whole run reaches, the window is
    /// moved there.
    pub fn of(simulation: &Simulation, wanted: Wanted) -> Result<Self> {
        let history = Self::of_window(simulation, wanted)?;
        let Some(divergence) = history.outcome.divergence() else {
            return Ok(history);
        };
        let at_fault = [divergence.step, divergence.other_step].into_iter().flatten();
        let is_missed =
            history.tape.is_cut && at_fault.clone().any(|step| step + LEAD_IN > history.tape.last.0);
        match at_fault.min() {
            Some(step) if is_missed && wanted.window == Window::WHOLE_RUN && step > LEAD_IN => {
                let window = Window { first: Step(step - LEAD_IN), ..wanted.window };
                simulation.repeat_silently(|again| Self::of_window(again, Wanted { window, ..wanted }))
            }
            _ => Ok(history),
        }
    }

    /// "the first 400 handshakes", and from where on if that is not the start.
    pub fn first_handshakes(&self, count: usize) -> String {
        match self.window.first {
            Step(1) => format!("the first {count} handshakes"),
            first => format!("the first {count} handshakes from step {first} on"),
        }
    }

    fn of_window(simulation: &Simulation, wanted: Wanted) -> Result<Self> {
        let window = wanted.window;
        // The messages of a crash before step 1 go with step 0.
        let first = if window.first == Step(1) { Step(0) } else { window.first };
        let recorder = wanted.messages.then(|| Arc::new(Recorder::new(vec![first..=window.last])));
        let (sender, kept) = mpsc::channel();
        let mut watcher: Option<Watcher<'static>> = None;
        if wanted.effective_steps {
            let start = simulation.scenario().start();
            let mut keeper = Keeper { window, kept: Kept { start: Some(start), ..Kept::default() }, sender };
            watcher = Some(Box::new(move |change| keeper.keep(change)));
        }
        let outcome = simulation.execute(watcher, recorder.clone())?;
        let tape = recorder.map(|recorder| recorder.take()).unwrap_or_default();
        let Kept { start, mut effective, left_out } = kept.try_recv().unwrap_or_default();
        // An observer that lacks a safeguard may have taken them in another order.
        effective.sort_by_key(Change::place);
        Ok(Self { outcome, window, start, effective, left_out, tape })
    }
}

#[derive(Default)]
struct Kept {
    start: Option<Configuration>,
    effective: Vec<Change>,
    left_out: u64,
}

/// Watches a run, and hands over what it has kept when the run lets go of it.
struct Keeper {
    window: Window,
    kept: Kept,
    sender: mpsc::Sender<Kept>,
}

impl Keeper {
    fn keep(&mut self, change: &Change) {
        let (step, kept) = (change.step(), &mut self.kept);
        match &mut kept.start {
            Some(start) if step < self.window.first => start.follow(change),
            _ if step > self.window.last => {}
            _ if kept.effective.len() < MAX_RECORDED_STEPS => kept.effective.push(*change),
            _ => kept.left_out += 1,
        }
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        self.sender.send(std::mem::take(&mut self.kept)).unwrap_or_default();
    }
}
