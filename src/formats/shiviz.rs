//! The recorded messages as a ShiViz log.
//!
//! The vector clocks are worked out here, afterwards, so that nodes still hold only their state.

use std::collections::BTreeMap;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::markup::printable;
use crate::handshake::{Actor, Kind};
use crate::model::Step;
use crate::run::History;

/// ShiViz reads its pattern for an event from line 1, and the one between executions from line 2.
const HEADER: &str = "(?<host>\\S+) (?<clock>\\{.*\\})\\n(?<event>.*)\n=== (?<trace>.*) ===";

/// As many as ShiViz loads in a few seconds. A clock has an entry for each actor, so that is fewer
/// the more nodes there are.
fn most_handshakes(n: u32) -> usize {
    (40_000 / n as usize).min(400)
}

fn host(actor: Actor) -> String {
    actor.to_string().replace(' ', "")
}

pub(crate) fn write(history: &History, out: &mut dyn Write, notes: &mut Vec<String>) -> io::Result<()> {
    let (outcome, events) = (&history.outcome, &history.tape.events);
    let most = most_handshakes(outcome.n());
    let starts = events.iter().filter(|event| event.is_arrival && event.message.kind() == Kind::Introduce);
    let mut steps: Vec<Step> = starts.map(|event| event.message.step()).collect();
    steps.sort_unstable();
    let cut = steps.get(most).copied();
    notes.extend(cut.map(|step| {
        format!("the log holds the first {most} handshakes; from step {step} on they are left out")
    }));

    writeln!(out, "{HEADER}\n=== seed {} ===", outcome.seed())?;
    let mut clocks: FxHashMap<Actor, BTreeMap<Actor, u32>> = FxHashMap::default();
    let mut in_transit = FxHashMap::default();
    for event in events.iter().filter(|event| cut.is_none_or(|cut| event.message.step() < cut)) {
        let (key, actor) = (event.key(), event.actor());
        let clock = clocks.entry(actor).or_default();
        *clock.entry(actor).or_default() += 1;
        if event.is_arrival {
            for (other, time) in in_transit.remove(&key).into_iter().flatten() {
                clock.entry(other).and_modify(|known| *known = u32::max(*known, time)).or_insert(time);
            }
        } else {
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
