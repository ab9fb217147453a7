//! The recorded events as the page's scripts read them.
//!
//! Time is the place of an event in the order of all events.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::fields::{Fields, fields_of};
use super::shown::{Shown, notify_line};
use crate::actors::{Actor, Message};
use crate::course::lab::{Fate, Narrator, Recording, Sent, Way};
use crate::input::protocol::Protocol;
use crate::model::{Edge, Interaction};
use crate::simulation::layers::{AnyMessage, Event, Happening, Kind};
use crate::storage::small::bits;

/// Stands for a number that there is not.
const NONE: i64 = -1;
/// A repeat in the lab is drawn from where it was sent, if that is no more than so many entries back.
const LONGEST_COPY: usize = 12;

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Messages {
    /// Ten numbers a journey: kind, whether it is an acknowledgement, step, from, to, label, how
    /// and when it began, and how and when it ended.
    journeys: Vec<i64>,
    #[cfg_attr(test, ts(as = "Vec<String>"))]
    labels: IndexSet<String>,
    /// Six numbers for each time that a node took a new state: when, the node, its state, its
    /// partner, what it wrote to their edge, and the rule that it applied.
    writes: Vec<i64>,
    /// In a run of the lab, one for each time.
    lines: Vec<Line>,
}

/// What happened at one time, and what a student's node then did and remembered.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Line {
    /// The place of the journey that it is about.
    journey: usize,
    sentences: [String; 2],
    memory: Option<(u32, String)>,
    /// The event, field by field. It is empty if no node got one at this time.
    event: Fields,
    prints: Vec<String>,
    reply: Fields,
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

        let mut messages = Self::default();
        for (event, time) in timed().filter(|(event, _)| event.what.is_beginning()) {
            let packet = event.packet;
            let (label, _) = messages.labels.insert_full(packet.describe(protocol));
            let (from, to) = (number_of(packet.sender()), number_of(packet.recipient()));
            let (kind, step) = (packet.message.kind() as i64, event.step().0 as i64);
            messages.journeys.extend([kind, packet.is_ack.into(), step, from, to, label as i64]);
            messages.journeys.extend([event.what as i64, time]);
            messages.journeys.extend(ends.get(&event.journey).unwrap_or(&[NONE; 2]));

            match event.new_message() {
                Some(AnyMessage::Handshake(Message::Answer(answer))) if answer.is_effective() => {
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
                Some(AnyMessage::Handshake(Message::Report(Interaction { encounter, after, .. }))) => {
                    messages.writes.extend([
                        time,
                        from,
                        shown.number(after.a) as i64,
                        encounter.v.0.into(),
                        NONE,
                        NONE,
                    ]);
                }
                Some(AnyMessage::Noted(result)) => {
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

impl Messages {
    /// Time is the place of an entry in the run's history.
    pub fn of_lab(recording: &Recording, shown: &Shown) -> Self {
        let Recording { protocol, history, texts, pairs, .. } = recording;
        let (narrator, mut messages) = (Narrator { protocol, texts, history }, Self::default());
        // The journeys that have yet to end, by when they began, where they go and what they carry.
        let mut on_their_way = Vec::new();
        // The journeys that are timers, each with its node.
        let mut timers = Vec::new();
        for (time, entry) in history.iter().enumerate() {
            let letter = &entry.letter;
            let (step, me) = (i64::from(letter.id.step), i64::from(letter.to));
            let from = letter.from.map_or(number_of(Actor::Scheduler), i64::from);
            let key = (letter.sent_at, letter.to, letter.message);
            let journey = match (&entry.fate, on_their_way.iter().position(|&(other, _)| other == key)) {
                (Fate::Introduced, _) => {
                    let label = format!("step {step}: meet {}", pairs[step as usize - 1].1);
                    on_their_way.push((
                        key,
                        messages.begin(Kind::Introduce, [step, from, me], label, Happening::Sent, time),
                    ));
                    messages.count() - 1
                }
                (Fate::Crashed, _) => {
                    // The ✕ stays until the node's next event, which is its restart. Its timers end here.
                    messages.writes.extend([
                        time as i64,
                        me,
                        shown.number(protocol.table().crashed()) as i64,
                        me,
                        NONE,
                        NONE,
                    ]);
                    for (_, timer) in
                        on_their_way.extract_if(.., |(_, journey)| timers.contains(&(*journey, letter.to)))
                    {
                        messages.end(timer, Happening::Lost, time);
                    }
                    messages.begin(Kind::Notice, [step, from, me], "crash".into(), Happening::Sent, time)
                }
                _ if letter.way == Way::Restart => {
                    messages.begin(Kind::Notice, [step, from, me], "restart".into(), Happening::Sent, time)
                }
                (_, Some(place)) if letter.way != Way::Copy => on_their_way.remove(place).1,
                _ => {
                    // A copy that set out long ago would be drawn along its node's line, and look like a timer.
                    let began = if time - letter.sent_at > LONGEST_COPY { time - 1 } else { letter.sent_at };
                    messages.begin(
                        Kind::Offer,
                        [step, from, me],
                        narrator.label(letter.message),
                        Happening::Repeated,
                        began,
                    )
                }
            };
            match entry.fate {
                Fate::Introduced => {}
                Fate::Lost | Fate::Missed => messages.end(journey, Happening::Lost, time),
                Fate::Handled { .. } | Fate::Crashed => messages.end(journey, Happening::Arrived, time),
            }
            let memory = narrator.memory_after(time).map(|memory| (letter.to, memory));
            let (event, reply) = narrator.exchange(time).unwrap_or_default();
            let (event, reply) = (fields_of(&event), fields_of(&reply.unwrap_or_default()));
            let (sentences, prints) = (narrator.sentences(time), narrator.prints(time));
            messages.lines.push(Line { journey, sentences, memory, event, prints, reply });

            let Fate::Handled { before, reply: Some(reply) } = &entry.fate else { continue };
            let state = shown.number(reply.held.state) as i64;
            messages.writes.extend([time as i64, me, state, me, NONE, NONE]);
            for other in bits(before.edges ^ reply.held.edges).filter(|&it| it < recording.start.n() as usize)
            {
                messages.writes.extend([
                    time as i64,
                    me,
                    state,
                    other as i64,
                    (reply.held.edges >> other & 1) as i64,
                    NONE,
                ]);
            }
            for &sent in &reply.sent {
                let (to, message) = match sent {
                    Sent::Message { to, message } => (to, message),
                    Sent::Timer { message, .. } => (letter.to, message),
                    Sent::Done { step } => {
                        let route = [step as i64, me, number_of(Actor::Observer)];
                        let done = messages.begin(Kind::Report, route, "done".into(), Happening::Sent, time);
                        messages.end(done, Happening::Arrived, time);
                        continue;
                    }
                };
                let journey = messages.begin(
                    Kind::Offer,
                    [step, me, to.into()],
                    narrator.label(message),
                    Happening::Sent,
                    time,
                );
                on_their_way.push(((time, to, message), journey));
                timers.extend(matches!(sent, Sent::Timer { .. }).then_some((journey, to)));
            }
        }
        messages
    }

    fn count(&self) -> usize {
        self.journeys.len() / 10
    }

    /// Adds a journey of this step, from and to, which has no end yet. Returns its place.
    fn begin(
        &mut self,
        kind: Kind,
        [step, from, to]: [i64; 3],
        label: String,
        how: Happening,
        time: usize,
    ) -> usize {
        let label = self.labels.insert_full(label).0 as i64;
        self.journeys.extend([kind as i64, 0, step, from, to, label, how as i64, time as i64, NONE, NONE]);
        self.count() - 1
    }

    fn end(&mut self, journey: usize, how: Happening, time: usize) {
        self.journeys[10 * journey + 8..][..2].copy_from_slice(&[how as i64, time as i64]);
    }
}
