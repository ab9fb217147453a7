//! The replay page: one HTML file with its style, its scripts and the run inside.
//!
//! `types.js` describes the data from the scripts' side.

use std::collections::BTreeMap;
use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Recording;
use super::layout::{Layout, WIDE};
use super::markup::{colour, escape};
use crate::engine::actor::{Actor, Event};
use crate::limits::{MAX_RECORDED_HANDSHAKES, MAX_RECORDED_STEPS};
use crate::model::{Interaction, NodeId, StateId, Step};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 7] = [
    include_str!("timeline.js"),
    include_str!("paint.js"),
    include_str!("network.js"),
    include_str!("census.js"),
    include_str!("chart.js"),
    include_str!("panels.js"),
    include_str!("player.js"),
];

pub(super) fn write(recording: &Recording, out: &mut dyn Write, notes: &mut Vec<String>) -> io::Result<()> {
    let data = data(recording, notes);
    // Inside a script element only `<` can end the text early.
    let data = data.to_string().replace('<', "\\u003c");
    let title = escape(&format!("{}, n = {}", recording.outcome.protocol(), recording.outcome.n()));
    // The template is cut at its holes first, so that no user's text is ever searched for one.
    let fillings = [title, STYLE.into(), data, SCRIPTS.join("\n"), String::new()];
    TEMPLATE.split("@@").zip(fillings).try_for_each(|(fixed, filling)| write!(out, "{fixed}{filling}"))
}

fn data(recording: &Recording, notes: &mut Vec<String>) -> Value {
    let Recording { simulation, outcome, effective, tape, .. } = recording;
    let (protocol, table) = (outcome.protocol(), outcome.protocol().table());
    let initial = simulation.initial_configuration();
    let nodes: Vec<NodeId> = initial.nodes().collect();

    // The page numbers the states that it shows from 0, so a large table costs it nothing.
    let reached = effective.iter().flat_map(|it| [it.after.a, it.after.b]);
    let mut visits: BTreeMap<StateId, usize> = BTreeMap::new();
    reached
        .chain(initial.states().chain(outcome.states().iter().copied()))
        .for_each(|state| *visits.entry(state).or_default() += 1);
    let shown: Vec<StateId> = visits.keys().copied().collect();
    // The commonest states get the first colours, which are the furthest apart.
    let rank = |state: StateId| {
        visits.iter().filter(|&(&other, &count)| (count, state) > (visits[&state], other)).count()
    };
    let numbers: FxHashMap<StateId, u64> = shown.iter().copied().zip(0..).collect();
    let numbered = |states: &[StateId]| states.iter().map(|state| numbers[state]).collect::<Vec<_>>();
    let describe = |&state| json!({"name": table.name(state), "output": table.is_output(state), "colour": colour(rank(state))});

    let row = |Interaction { encounter, before, after }: &Interaction| {
        let found = table.find(*before);
        let (rule, mirrored) = found.map_or((0, false), |found| (found.source, found.mirrored));
        let (u, v, a, b) = (encounter.u.0.into(), encounter.v.0.into(), numbers[&after.a], numbers[&after.b]);
        [encounter.step.0, u, v, a, b, after.edge as u64, rule.into(), mirrored.into()]
    };
    let last_message = tape.events.iter().map(|event| event.message.key().1.0).max().unwrap_or(0);
    let known = outcome.steps().max(last_message).min(MAX_RECORDED_HANDSHAKES as u64);
    let schedule = simulation.blind_schedule();
    let pairs = schedule.iter().flat_map(|schedule| (1..=known).map(|step| schedule.encounter(Step(step))));

    if schedule.is_some() && outcome.steps() > known {
        let lost = if tape.is_cut { "idle pairs and all messages are" } else { "idle pairs are" };
        notes.push(format!("after step {known} the page keeps the effective steps only; {lost} left out"));
    } else if tape.is_cut {
        notes.push(format!("messages after the first {MAX_RECORDED_HANDSHAKES} handshakes are left out"));
    }
    let left_out = outcome.effective_steps() - effective.len() as u64;
    let ending = (left_out > 0).then(|| {
        notes.push(format!(
            "the page keeps the first {MAX_RECORDED_STEPS} effective steps; {left_out} more are left out, \
             and the last frame jumps to the final network"
        ));
        let edges = |&u: &NodeId| outcome.graph().active_neighbours(u).into_iter().filter(move |&v| u < v).map(move |v| [u, v]);
        json!({"states": numbered(outcome.states()), "edges": nodes.iter().flat_map(edges).collect::<Vec<_>>()})
    });

    // Beside the chart, the network's panel is about square.
    let aspect = if outcome.traffic().is_some() { 1.0 } else { WIDE };
    let layout = Layout::of(outcome.graph(), nodes, protocol.leader(), aspect);
    let round = |value: f64| (value * 100.0).round() / 100.0;
    json!({
        "title": protocol.to_string(),
        "result": outcome,
        "seed": outcome.seed().to_string(),
        "states": shown.iter().map(describe).collect::<Vec<_>>(),
        "rules": protocol.written().iter().map(|rule| json!({"text": rule.text, "edgeless": rule.edgeless})).collect::<Vec<_>>(),
        "initial": numbered(&initial.states().collect::<Vec<_>>()),
        "positions": layout.positions.iter().map(|&(x, y)| [round(x), round(y)]).collect::<Vec<_>>(),
        "size": [layout.width, layout.height],
        "effective": effective.iter().flat_map(row).collect::<Vec<_>>(),
        "pairs": pairs.flat_map(|pair| [pair.u, pair.v]).collect::<Vec<_>>(),
        "ending": ending,
        "messages": outcome.traffic().map(|_| messages(&tape.events)),
        "notes": notes,
    })
}

/// Six numbers for each message that arrived: kind, step, sender, receiver, and the places of its
/// sending and its arrival in the order of all events. The scheduler is −1 and the observer −2.
fn messages(events: &[Event]) -> Vec<i64> {
    let number = |actor| match actor {
        Actor::Scheduler => -1,
        Actor::Observer => -2,
        Actor::Node(node) => i64::from(node.0),
    };
    let placed = || events.iter().zip(0..);
    let arrivals: FxHashMap<_, i64> =
        placed().filter(|(it, _)| it.is_arrival).map(|(it, at)| (it.message.key(), at)).collect();
    let row = |(event, sent): (&Event, i64)| {
        let ((kind, step), (from, to)) = (event.message.key(), event.message.route());
        Some([kind as i64, step.0 as i64, number(from), number(to), sent, *arrivals.get(&(kind, step))?])
    };
    placed().filter(|(event, _)| !event.is_arrival).filter_map(row).flatten().collect()
}
