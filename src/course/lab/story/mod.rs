//! A failing run as a story. This file chooses what to tell.

mod json;
mod layout;
mod row;
mod rules;
mod waits;

use std::collections::BTreeSet;

use serde::Serialize;

pub(super) use self::layout::lines;
pub(crate) use self::row::Narrator;
pub use self::row::Row;
pub use self::waits::Waiting;
use super::case::{Case, InjectedFault};
use super::exercise::Exercise;
use super::history::{Entry, Fate, Way};
use super::mistake::{Detail, Mistake, MistakeKind};
use super::wire::{Sent, Wait};

/// A story of up to so many rows is told in full. A longer one leaves out the timers that do nothing.
const FEW_ROWS: usize = 8;
/// A story of more than so many leaves out the steps that go well, and if that is not enough, most of its middle.
const MOST_ROWS: usize = 21;
/// A run that has no end is told for so many entries.
const ENTRIES_OF_NO_END: usize = 12;

/// A story in parts, for a page or a program to lay out.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct StoryParts {
    /// What happened, in order.
    pub rows: Vec<Row>,
    /// What holds up each step that is never done.
    pub waits: Vec<Waiting>,
    /// The rules that it uses, such as `(A, B, 0) → (D, A, 0)`.
    pub rules: Vec<String>,
}

/// The start of a history, as far as it is worth telling.
pub(super) struct Telling {
    pub end: usize,
    /// For a loop, where its first round begins. That round goes on to `end`.
    pub loop_start: Option<usize>,
}

impl Telling {
    pub fn of(history: &[Entry], detail: Detail) -> Self {
        let until = |end: usize| Self { end: end.min(history.len()), loop_start: None };
        match detail {
            Detail::Flood => until(ENTRIES_OF_NO_END),
            Detail::OutOfBudget { from } => until(from + ENTRIES_OF_NO_END),
            Detail::Loop { from } => {
                // The loop may have gone round for a while before it was noticed.
                let round = history.len() - from;
                let repeats = |&place: &usize| history[place].is_like(&history[place + round]);
                let start = (0..from).rev().take_while(repeats).last().unwrap_or(from);
                Self { end: start + round, loop_start: Some(start) }
            }
            _ => until(history.len()),
        }
    }
}

impl Narrator<'_> {
    pub(super) fn story(&self, exercise: &Exercise, case: &Case, mistake: &Mistake) -> StoryParts {
        let telling = Telling::of(self.history, mistake.detail);
        let open_steps = self.open_steps();
        let told = self.places_to_tell(case, &telling, &open_steps);

        let mut rows = Vec::new();
        if let Some(latency) = case.lockstep {
            let latency = row::ticks(Wait { least: latency, most: latency });
            rows.push(Row::note(format!("The network is in lockstep: a message takes {latency}.")));
        }
        if (0..telling.end).any(|place| is_an_idle_timer(&self.history[place]) && !told.contains(&place)) {
            rows.push(Row::note("Timers that do nothing are left out.".into()));
        }
        rows.extend(self.rows(&told, &telling));
        rows.extend(self.ending(&telling, mistake).map(Row::note));

        let is_stuck = matches!(mistake.kind, MistakeKind::Stall | MistakeKind::Restless);
        let with_u = Vec::from_iter(open_steps.iter().map(|&step| (step, case.pairs[step as usize - 1].0)));
        let waits = if is_stuck { self.waits(&with_u) } else { Vec::new() };
        StoryParts { rows, waits, rules: rules::rules_used(self, exercise, case, &told) }
    }

    fn open_steps(&self) -> BTreeSet<u32> {
        let mut open = BTreeSet::new();
        for entry in self.history {
            if matches!(entry.fate, Fate::Introduced) {
                open.insert(entry.letter.id.step);
            }
            for sent in entry.reply().iter().flat_map(|reply| &reply.sent) {
                if let Sent::Done { step } = *sent {
                    open.remove(&(step as u32));
                }
            }
        }
        open
    }

    /// A loss is told where the message is sent. An `introduce` is told where it arrives, unless that is late.
    fn needs_a_row(&self, place: usize, telling: &Telling) -> bool {
        let arrives = |later: &Entry| {
            later.is_handled() && later.letter.sent_at == place && later.letter.way == Way::Prompt
        };
        match self.history[place].fate {
            Fate::Lost => false,
            Fate::Introduced => !self.history[place..telling.end].iter().any(arrives),
            _ => true,
        }
    }

    fn places_to_tell(&self, case: &Case, telling: &Telling, open_steps: &BTreeSet<u32>) -> Vec<usize> {
        let mut places: Vec<usize> =
            (0..telling.end).filter(|&place| self.needs_a_row(place, telling)).collect();
        let is_in_the_loop = |place: usize| telling.loop_start.is_some_and(|start| place >= start);
        let step_at = |place: usize| self.history[place].letter.id.step;
        if places.len() > FEW_ROWS {
            places.retain(|&place| is_in_the_loop(place) || !is_an_idle_timer(&self.history[place]));
        }
        // Where there are only a few steps, each has its part in the mistake.
        if places.len() > MOST_ROWS && case.pairs.len() > 3 {
            let mut steps_of_note = open_steps.clone();
            steps_of_note.extend(places.last().map(|&place| step_at(place)));
            steps_of_note.insert(case.pairs.len() as u32);
            let faults = case.faults.iter().filter(|fault| !matches!(fault, InjectedFault::Rush(_)));
            steps_of_note.extend(faults.map(|fault| fault.subject().step));
            places.retain(|&place| is_in_the_loop(place) || steps_of_note.contains(&step_at(place)));
        }
        if places.len() > MOST_ROWS {
            let middle = places[MOST_ROWS / 3]..places[places.len() - MOST_ROWS / 3];
            places.retain(|place| !middle.contains(place) || is_a_turning_point(&self.history[*place]));
        }
        if places.len() > MOST_ROWS + MOST_ROWS / 3 {
            places.drain(MOST_ROWS / 2..places.len() - MOST_ROWS / 2);
        }
        places
    }

    fn rows(&self, told: &[usize], telling: &Telling) -> Vec<Row> {
        let (mut rows, mut next) = (Vec::new(), 0);
        for &place in told {
            rows.extend(left_out(&self.history[next..place]).map(Row::note));
            if telling.loop_start.is_some_and(|start| (next..=place).contains(&start)) {
                rows.push(Row::note("A loop begins here.".into()));
            }
            if self.history[place].follows_a_skip {
                rows.push(Row::note(format!("So it goes on until tick {}.", self.history[place].time)));
            }
            rows.push(self.row(place));
            let losses =
                self.history[place + 1..].iter().take_while(|entry| matches!(entry.fate, Fate::Lost));
            next = place + 1 + losses.count();
        }
        rows
    }

    fn ending(&self, telling: &Telling, mistake: &Mistake) -> Option<String> {
        match mistake.detail {
            Detail::Loop { .. } => {
                let round = &self.history[telling.loop_start?..telling.end];
                Some(match round.len() {
                    1 => "This one event repeats for ever.".into(),
                    events => format!("The {events} events of the loop repeat for ever."),
                })
            }
            Detail::OutOfBudget { .. } => Some(
                "And so it goes on, until the budget runs out. The lab saw no exact loop, as happens when a node \
                 counts its tries or draws random times. A random time breaks a livelock only if its range is several \
                 ticks wide. Timers that run on after their step is done use up the budget too, even if they would stop in the end."
                    .into(),
            ),
            Detail::Flood => Some("And so it goes on, with more and more on the way.".into()),
            _ => None,
        }
    }
}

fn is_an_idle_timer(entry: &Entry) -> bool {
    let Fate::Handled { before, reply: Some(reply) } = &entry.fate else { return false };
    entry.letter.way == Way::Timer && reply.held == *before && reply.sent.is_empty()
}

/// A crash, a message from the scheduler, or a change that the observer can see.
fn is_a_turning_point(entry: &Entry) -> bool {
    match &entry.fate {
        Fate::Handled { before, reply: Some(reply) } => {
            entry.letter.from.is_none()
                || (before.state, before.edges) != (reply.held.state, reply.held.edges)
        }
        fate => matches!(fate, Fate::Crashed),
    }
}

/// A sentence for entries that are not told, if any of them is an event that does something.
fn left_out(entries: &[Entry]) -> Option<String> {
    let events = entries.iter().filter(|entry| entry.is_handled() && !is_an_idle_timer(entry)).count();
    let losses = entries.iter().filter(|entry| matches!(entry.fate, Fate::Lost | Fate::Missed)).count();
    let steps: BTreeSet<u32> = entries.iter().map(|entry| entry.letter.id.step).collect();
    let of_steps = match (steps.first()?, steps.last()?) {
        (first, last) if first == last => format!("step {first}"),
        (first, last) if first + 1 == *last => format!("steps {first} and {last}"),
        (first, last) => format!("steps {first} to {last}"),
    };
    let introduced = entries.iter().filter(|entry| matches!(entry.fate, Fate::Introduced)).count();
    let what = match events {
        0 if introduced > 1 => return Some(format!("The scheduler introduces {of_steps} at once.")),
        0 => return None,
        1 => format!("1 event of {of_steps} is"),
        _ => format!("{events} events of {of_steps} are"),
    };
    let lost = match losses {
        0 => String::new(),
        1 => " One more message is lost there.".into(),
        _ => format!(" {losses} more messages are lost there."),
    };
    Some(format!("… {what} left out.{lost}"))
}
