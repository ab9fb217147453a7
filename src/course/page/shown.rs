//! States and changes under the page's own numbers.

use std::collections::BTreeMap;

use serde::Serialize;

use super::excerpt::{Excerpt, Snapshot, Talk};
use crate::actors::Message;
use crate::analysis::formats::palette::Palette;
use crate::course::lab::Fate;
use crate::input::protocol::Protocol;
use crate::model::{Interaction, NodeId, StateId};
use crate::simulation::layers::{AnyMessage, Event};
use crate::storage::{Change, NoticeResult, Table};

/// What one of the changes on the page's timeline is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ChangeKind {
    Rule,
    MirroredRule,
    Crash,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct State<'a> {
    name: &'a str,
    output: bool,
    crashed: bool,
    colour: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Frame<'a> {
    states: Vec<u64>,
    edges: &'a [(NodeId, NodeId)],
}

/// The states that occur in the excerpt. The page numbers only these, so a large table costs it nothing.
pub(super) struct Shown(BTreeMap<StateId, u64>);

impl Shown {
    pub fn of(excerpt: &Excerpt<'_>) -> Self {
        let frames = [Some(&excerpt.start), excerpt.ending.as_ref(), excerpt.model.as_ref()];
        let mut occurring: Vec<StateId> = frames.iter().flatten().flat_map(|it| it.states.clone()).collect();
        occurring.extend(excerpt.effective.iter().flat_map(|change| match change {
            Change::Meeting(it) => [it.after.a, it.after.b],
            Change::Crash(it) => [it.after, excerpt.protocol.table().crashed()],
        }));
        match excerpt.talk {
            Some(Talk::Actors(events)) => occurring.extend(states_written(events)),
            Some(Talk::Lab(recording)) => {
                occurring
                    .extend(recording.history.iter().filter_map(|entry| Some(entry.reply()?.held.state)));
                let has_a_crash = recording.history.iter().any(|entry| matches!(entry.fate, Fate::Crashed));
                occurring.extend(has_a_crash.then(|| excerpt.protocol.table().crashed()));
            }
            None => {}
        }
        occurring.sort_unstable();
        occurring.dedup();
        Self(occurring.into_iter().zip(0..).collect())
    }

    pub fn number(&self, state: StateId) -> u64 {
        self.0[&state]
    }

    pub fn frame<'a>(&self, Snapshot { states, edges }: &'a Snapshot) -> Frame<'a> {
        Frame { states: states.iter().map(|&state| self.number(state)).collect(), edges }
    }

    pub fn described<'a>(&self, table: &'a Table) -> Vec<State<'a>> {
        let palette = Palette::of(table);
        let describe = |&state| State {
            name: table.name(state),
            output: table.is_output(state),
            crashed: state == table.crashed(),
            colour: palette.colour(state).into(),
        };
        self.0.keys().map(describe).collect()
    }

    /// A notice is given as a meeting of its node with the one that has crashed.
    pub fn change(&self, protocol: &Protocol, change: &Change) -> [i64; 8] {
        let number = |state| self.number(state) as i64;
        let [u, v] = change.nodes().map(|node| i64::from(node.0));
        let (a, b, edge, rule, kind) = match *change {
            Change::Meeting(Interaction { before, after, .. }) => {
                let found = protocol.table().find(before, after).map(|branch| branch.rule);
                let kind = if found.is_some_and(|it| it.mirrored) {
                    ChangeKind::MirroredRule
                } else {
                    ChangeKind::Rule
                };
                (after.a, after.b, after.edge as i64, found.map_or(0, |it| it.source.into()), kind)
            }
            Change::Crash(result) => (
                result.after,
                protocol.table().crashed(),
                0,
                notify_line(protocol, &result),
                ChangeKind::Crash,
            ),
        };
        [change.step().0 as i64, u, v, number(a), number(b), edge, rule, kind as i64]
    }
}

/// The place among the page's rules of the line that a notice applied, or −1.
pub(super) fn notify_line(protocol: &Protocol, result: &NoticeResult) -> i64 {
    protocol.notify_line(result.before).filter(|_| !result.notice.is_fatal()).map_or(-1, |line| line as i64)
}

/// The states that nodes took, by the messages that they sent.
fn states_written(events: &[Event]) -> impl Iterator<Item = StateId> {
    events.iter().filter_map(|event| match event.new_message()? {
        AnyMessage::Handshake(Message::Answer(answer)) => Some(answer.after.b),
        AnyMessage::Handshake(Message::Report(report)) => Some(report.after.a),
        AnyMessage::Noted(result) => Some(result.after),
        _ => None,
    })
}
