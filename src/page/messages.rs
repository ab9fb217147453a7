//! The recorded events as the page's scripts read them.
//!
//! Time is the place of an event in the order of all events.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::shown::{Shown, notify_line};
use crate::handshake::{Actor, Event, Letter, Message};
use crate::model::{Edge, Interaction};
use crate::protocol::Protocol;

/// Stands for a number that there is not.
const NONE: i64 = -1;

#[derive(Serialize)]
pub(super) struct Messages {
    /// Ten numbers a journey: kind, whether it is an acknowledgement, step, from, to, label, how
    /// and when it began, and how and when it ended.
    journeys: Vec<i64>,
    labels: IndexSet<String>,
    /// Six numbers for each time that a node took a new state: when, the node, its state, its
    /// partner, what it wrote to their edge, and the rule that it applied.
    writes: Vec<i64>,
}

/// The scheduler is −1 and the observer −2.
pub(crate) fn number_of(actor: Actor) -> i64 {
    match actor {
        Actor::Scheduler => -1,
        Actor::Observer => -2,
        Actor::Node(node) => i64::from(node.0),
    }
}

impl Messages {
    pub fn of(events: &[Event], protocol: &Protocol, shown: &Shown) -> Self {
        let timed = || events.iter().zip(0..);
        let ends: FxHashMap<_, [i64; 2]> = timed()
            .filter(|(event, _)| !event.what.is_beginning())
            .map(|(event, time)| (event.journey, [event.what as i64, time]))
            .collect();

        let mut messages = Self { journeys: Vec::new(), labels: IndexSet::new(), writes: Vec::new() };
        for (event, time) in timed().filter(|(event, _)| event.what.is_beginning()) {
            let packet = event.packet;
            let (label, _) = messages.labels.insert_full(packet.describe(protocol));
            let (from, to) = (number_of(packet.sender()), number_of(packet.recipient()));
            let (kind, step) = (packet.message.kind() as i64, event.step().0 as i64);
            messages.journeys.extend([kind, packet.is_ack.into(), step, from, to, label as i64]);
            messages.journeys.extend([event.what as i64, time]);
            messages.journeys.extend(ends.get(&event.journey).unwrap_or(&[NONE; 2]));

            match event.new_message() {
                Some(Message::Letter(Letter::Answer(answer))) if answer.is_effective() => {
                    let Interaction { encounter, before, after } = answer;
                    let edge = if before.edge == after.edge { NONE } else { after.edge as i64 };
                    let rule =
                        protocol.table().find(before, after).map_or(NONE, |found| found.rule.source.into());
                    messages.writes.extend([
                        time,
                        from,
                        shown.number(after.b) as i64,
                        encounter.u.0.into(),
                        edge,
                        rule,
                    ]);
                }
                // An idle Answer is taken too. That matters only if the node has changed meanwhile.
                Some(Message::Report(Interaction { encounter, after, .. })) => {
                    messages.writes.extend([
                        time,
                        from,
                        shown.number(after.a) as i64,
                        encounter.v.0.into(),
                        NONE,
                        NONE,
                    ]);
                }
                Some(Message::Noted(result)) => {
                    let (state, crashed) =
                        (shown.number(result.after) as i64, result.notice.crashed.0.into());
                    let edge = if result.notice.is_fatal() { NONE } else { Edge::Inactive as i64 };
                    messages.writes.extend([
                        time,
                        from,
                        state,
                        crashed,
                        edge,
                        notify_line(protocol, &result),
                    ]);
                }
                _ => {}
            }
        }
        messages
    }
}
