//! The choices up to a moment, as the text of a file. The browser saves it: the server writes nothing.

use serde_json::{Value, json};

use super::navigate::{Move, Path, Position};
use super::session::{Keep, Session};
use super::view::{Present, complaint};
use crate::limits::MAX_RECORDED_EVENTS;
use crate::page::page_of;
use crate::scenario::Script;

/// The pairs that have been introduced, for `netknit run --schedule`.
pub(super) fn schedule(position: &Position) -> Value {
    file(position, Keep::Latest, |session| {
        let introduced = &session.planned[..session.introduced.0 as usize];
        let script = Script::new(introduced.iter().map(|encounter| (encounter.u, encounter.v)));
        format!("# {}, n = {}\n{script}", session.scenario.protocol, session.scenario.n)
    })
}

/// The same page as `netknit run --html` writes.
pub(super) fn replay(position: &Position) -> Value {
    file(position, Keep::First, |session| {
        let present = Present::of(session);
        let mut reel = present.reel(session, 0);
        reel.facts.push("played by hand".into());
        if session.events.len() == MAX_RECORDED_EVENTS {
            reel.notes.push(format!("messages after the first {MAX_RECORDED_EVENTS} events are left out"));
        }
        page_of(&reel, present.places(session))
    })
}

fn file(position: &Position, keep: Keep, write: impl FnOnce(&Session) -> String) -> Value {
    match Path::follow(position, &Move::Stay, keep) {
        Ok(path) => json!({"file": write(&path.session)}),
        Err(problem) => complaint(&position.setup, &problem),
    }
}
