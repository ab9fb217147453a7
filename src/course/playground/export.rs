//! A run, or a student's work, as the text of a file. The browser saves it: the server writes nothing.

use serde::Serialize;
use serde_json::{Value, json};

use super::command::instructions;
use super::navigate::{Move, Path, Position};
use super::view::{Present, complaint};
use super::work::Work;
use crate::course::page::page_of;
use crate::limits::MAX_RECORDED_EVENTS;
use crate::model::Encounter;
use crate::simulation::scenario::{Script, Turn};
use crate::simulation::stepper::EventsKept;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Saved {
    file: String,
}

/// The pairs that have been introduced and the crashes, for `netknit run --schedule`.
pub(super) fn schedule(position: &Position) -> Value {
    file(position, EventsKept::Latest, |Path { setup, stepper, .. }| {
        let crashes = stepper.actors.observer.judge().findings().crashes;
        let mut turns: Vec<_> = crashes.into_iter().map(|(step, node)| (step, Turn::Crash(node))).collect();
        for &Encounter { step, u, v } in &stepper.planned[..stepper.introduced().0 as usize] {
            // A person may have set a coin, so the schedule has to say how each fell.
            let coin = stepper
                .scenario
                .protocol
                .table()
                .has_chances()
                .then(|| stepper.actors.scheduler.pairs().coins.toss(step));
            turns.push((step, Turn::Meet(u, v, coin)));
        }
        turns.sort_by_key(|&(step, _)| step);
        let script = Script::of_turns(turns.into_iter().map(|(_, turn)| turn));
        let scenario = &stepper.scenario;
        let mut header =
            format!("{}, n = {}\n{}", scenario.protocol, scenario.n, instructions(setup, scenario));
        if stepper.unfinished() > 0 || stepper.divergence().is_some() {
            header += "\nThe command takes each step whole. The actors in the page did not, so it may end elsewhere.";
        }
        let comments: String = header.split(['\n', '\r']).map(|line| format!("# {line}\n")).collect();
        format!("{comments}{script}")
    })
}

/// The same page as `netknit run --html` writes.
pub(super) fn replay(position: &Position) -> Value {
    file(position, EventsKept::First, |Path { stepper, .. }| {
        let present = Present::of(stepper);
        let mut excerpt = present.excerpt(stepper, 0);
        excerpt.facts.push("played by hand".into());
        excerpt.facts.extend(present.status(stepper).facts());
        // The last frame is what the actors hold, and they may be in steps that the observer has not heard of.
        excerpt.last = excerpt.last.max(stepper.introduced());
        if stepper.events.len() == MAX_RECORDED_EVENTS {
            excerpt.notes.push(format!("messages after the first {MAX_RECORDED_EVENTS} events are left out"));
        }
        page_of(&excerpt, present.places(stepper))
    })
}

pub(super) fn work(work: &Work) -> Value {
    json!(Saved { file: work.written() })
}

fn file(position: &Position, keep: EventsKept, write: impl FnOnce(&Path) -> String) -> Value {
    match Path::follow(position, &Move::Stay, keep) {
        Ok(path) => json!(Saved { file: write(&path) }),
        Err(problem) => complaint(&position.setup, &problem),
    }
}
