//! The recorded messages as a ShiViz log.
//!
//! The vector clocks are worked out here, afterwards, so that nodes still hold only their state.

use std::collections::BTreeMap;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::markup::printable;
use crate::actors::Actor;
use crate::model::Step;
use crate::simulation::layers::Event;
use crate::simulation::run::History;

/// ShiViz reads its pattern for an event from line 1, and the one between executions from line 2.
const HEADER: &str = "(?<host>\\S+) (?<clock>\\{.*\\})\\n(?<event>.*)\n=== (?<trace>.*) ===";

/// What a handshake comes to on the perfect network: five messages, each sent and received.
const EVENTS_A_HANDSHAKE: usize = 10;

/// As many as ShiViz loads in a few seconds. A clock has an entry for each actor, so that is fewer
/// the more nodes there are.
fn most_handshakes(n: u32) -> usize {
    (40_000 / n as usize).min(400)
}

/// How many handshakes fit, and the first step that does not. With a link beneath it, a handshake
/// has more events, and so fewer fit.
fn cut(events: &[Event], n: u32) -> Option<(usize, Step)> {
    let mut events_by_step: BTreeMap<Step, usize> = BTreeMap::new();
    for event in events {
        *events_by_step.entry(event.step()).or_default() += 1;
    }
    let mut room = most_handshakes(n) * EVENTS_A_HANDSHAKE;
    for (kept, (step, count)) in events_by_step.into_iter().enumerate() {
        match room.checked_sub(count.max(EVENTS_A_HANDSHAKE)) {
            Some(left) => room = left,
            None => return Some((kept, step)),
        }
    }
    None
}

fn host(actor: Actor) -> String {
    actor.to_string().replace(' ', "")
}

pub(crate) fn write(history: &History, out: &mut dyn Write, notes: &mut Vec<String>) -> io::Result<()> {
    let (outcome, events) = (&history.outcome, &history.tape.events);
    let cut = cut(events, outcome.n());
    if let Some((kept, step)) = cut {
        notes.push(format!(
            "the log holds {}; from step {step} on they are left out",
            history.first_handshakes(kept)
        ));
    }

    writeln!(out, "{HEADER}\n=== seed {} ===", outcome.seed())?;
    let mut clocks: FxHashMap<Actor, BTreeMap<Actor, u32>> = FxHashMap::default();
    let mut in_transit = FxHashMap::default();
    for event in events.iter().filter(|event| cut.is_none_or(|(_, cut)| event.step() < cut)) {
        let (key, actor) = (event.journey, event.actor());
        let clock = clocks.entry(actor).or_default();
        *clock.entry(actor).or_default() += 1;
        if event.what.is_arrival() {
            for (other, time) in in_transit.remove(&key).into_iter().flatten() {
                clock.entry(other).and_modify(|known| *known = u32::max(*known, time)).or_insert(time);
            }
        } else if event.what.is_beginning() {
            in_transit.insert(key, clock.clone());
        }
        let entries: Vec<String> =
            clock.iter().map(|(&other, time)| format!("\"{}\":{time}", host(other))).collect();
        writeln!(
            out,
            "{} {{{}}}\n{}",
            host(actor),
            entries.join(","),
            printable(&event.describe(outcome.protocol()))
        )?;
    }
    Ok(())
}
