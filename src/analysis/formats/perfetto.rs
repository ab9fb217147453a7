//! The recorded messages in Chrome's trace event format, which Perfetto opens.
//!
//! Each actor is a thread. Each send and each arrival is a slice, and a flow arrow joins the two.
//! A packet that is lost has a slice that says so, and no arrow.
//! A flow event follows its slice with the same time, as Chrome's DevTools bind it by nothing else.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::json;

use super::graph::array;
use crate::actors::Actor;
use crate::simulation::layers::{Event, Happening};
use crate::simulation::run::History;

/// A slice lasts until its actor's next event, or for this many nanoseconds if that is sooner.
const LONGEST_SLICE: u64 = 2_000;

fn thread(actor: Actor) -> u64 {
    match actor {
        Actor::Scheduler => 1,
        Actor::Observer => 2,
        Actor::Node(node) => u64::from(node.0) + 3,
    }
}

fn verb(what: Happening) -> &'static str {
    match what {
        Happening::Sent => "send",
        Happening::Resent => "resend",
        Happening::Repeated => "repeat",
        Happening::Arrived => "receive",
        Happening::Discarded => "drop repeated",
        Happening::Lost => "lose",
    }
}

/// Start and end of each event in nanoseconds. Starts are made distinct, even with a coarse clock.
fn slices(events: &[Event]) -> Vec<(u64, u64)> {
    let mut slices: Vec<(u64, u64)> = Vec::new();
    let mut latest = FxHashMap::default();
    for (index, event) in events.iter().enumerate() {
        let start = (event.time.as_nanos() as u64).max(slices.last().map_or(0, |last| last.0 + 10));
        if let Some(previous) = latest.insert(event.actor(), index) {
            slices[previous].1 = slices[previous].1.min(start - 2);
        }
        slices.push((start, start + LONGEST_SLICE));
    }
    slices
}

pub(crate) fn write(history: &History, out: &mut dyn Write, notes: &mut Vec<String>) -> io::Result<()> {
    let (protocol, events) = (history.outcome.protocol(), &history.tape.events);
    if history.tape.is_cut {
        notes.push(format!(
            "the trace holds {}; later ones are left out",
            history.first_handshakes(history.tape.handshakes)
        ));
    }
    let actors: std::collections::BTreeSet<Actor> = events.iter().map(Event::actor).collect();
    let process =
        json!({"ph": "M", "name": "process_name", "pid": 1, "args": {"name": protocol.to_string()}});
    let threads = actors.into_iter().flat_map(|actor| {
        let about =
            |name, args| json!({"ph": "M", "name": name, "pid": 1, "tid": thread(actor), "args": args});
        [
            about("thread_name", json!({"name": actor.to_string()})),
            about("thread_sort_index", json!({"sort_index": thread(actor)})),
        ]
    });
    let arrivals = events.iter().filter(|event| event.what.is_arrival());
    let flows: FxHashMap<_, usize> = arrivals.map(|event| event.journey).zip(1..).collect();
    let micros = |nanos: u64| nanos as f64 / 1e3;
    let timeline = events.iter().zip(slices(events)).flat_map(|(event, (start, end))| {
        let (packet, step, tid) = (event.packet.name(), event.step(), thread(event.actor()));
        let slice = json!({
            "ph": "X", "cat": "message", "pid": 1, "tid": tid, "ts": micros(start), "dur": micros(end - start),
            "name": format!("{} {packet}", verb(event.what)),
            "args": {"step": step, "message": event.describe(protocol)},
        });
        let arrow = flows.get(&event.journey).map(|id| {
            json!({
                "ph": if event.what.is_arrival() { "f" } else { "s" }, "bp": "e", "id": id, "cat": "message",
                "name": packet, "pid": 1, "tid": tid, "ts": micros(start),
            })
        });
        [slice].into_iter().chain(arrow)
    });
    write!(out, r#"{{"displayTimeUnit": "ns""#)?;
    array(out, "traceEvents", [process].into_iter().chain(threads).chain(timeline))?;
    writeln!(out, "}}")
}
