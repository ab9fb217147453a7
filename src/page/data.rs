//! A recorded run as the page's scripts read it. `types.js` describes it from their side.
//!
//! The long lists are flat lists of numbers, which take a fraction of the room of objects.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::formats::layout::{Layout, WIDE};
use crate::formats::markup::colour;
use crate::handshake::{Actor, Event};
use crate::limits::{MAX_RECORDED_HANDSHAKES, MAX_RECORDED_STEPS};
use crate::model::{Interaction, NodeId, StateId, Step, Table};
use crate::protocol::WrittenRule;
use crate::run::History;
use crate::run::Outcome;
use crate::schedule::FixedSchedule;

#[derive(Serialize)]
pub(super) struct Data<'a> {
    title: String,
    result: &'a Outcome,
    states: Vec<State<'a>>,
    rules: &'a [WrittenRule],
    initial: Vec<u64>,
    positions: Vec<[f64; 2]>,
    size: [f64; 2],
    effective: Vec<u64>,
    pairs: Vec<NodeId>,
    ending: Option<Ending>,
    messages: Option<Vec<i64>>,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct State<'a> {
    name: &'a str,
    output: bool,
    colour: &'static str,
}

/// The last frame of a run whose later steps are left out.
#[derive(Serialize)]
struct Ending {
    states: Vec<u64>,
    edges: Vec<[NodeId; 2]>,
}

/// The states that occur in the run. The page numbers only these, so a large table costs it nothing.
struct Shown {
    /// How often a node enters each.
    visits: BTreeMap<StateId, usize>,
    numbers: FxHashMap<StateId, u64>,
}

impl Shown {
    fn of(occurrences: impl Iterator<Item = StateId>) -> Self {
        let mut visits: BTreeMap<StateId, usize> = BTreeMap::new();
        for state in occurrences {
            *visits.entry(state).or_default() += 1;
        }
        Self { numbers: visits.keys().copied().zip(0..).collect(), visits }
    }

    fn numbered(&self, states: &[StateId]) -> Vec<u64> {
        states.iter().map(|state| self.numbers[state]).collect()
    }

    /// The commonest states get the first colours, which are the furthest apart.
    fn described<'a>(&self, table: &'a Table) -> Vec<State<'a>> {
        let mut by_visits: Vec<StateId> = self.visits.keys().copied().collect();
        by_visits.sort_by_key(|state| Reverse(self.visits[state]));
        let ranks: FxHashMap<StateId, usize> = by_visits.into_iter().zip(0..).collect();
        let describe = |&state: &StateId| State {
            name: table.name(state),
            output: table.is_output(state),
            colour: colour(ranks[&state]),
        };
        self.visits.keys().map(describe).collect()
    }

    fn step(&self, table: &Table, Interaction { encounter, before, after }: &Interaction) -> [u64; 8] {
        let (rule, mirrored) = table.find(*before).map_or((0, false), |found| (found.source, found.mirrored));
        let (u, v) = (encounter.u.0.into(), encounter.v.0.into());
        let (a, b) = (self.numbers[&after.a], self.numbers[&after.b]);
        [encounter.step.0, u, v, a, b, after.edge as u64, rule.into(), mirrored.into()]
    }
}

impl<'a> Data<'a> {
    /// Adds a sentence to `notes` for each thing that is left out.
    pub fn of(history: &'a History, notes: &mut Vec<String>) -> Self {
        let History { outcome, effective, tape } = history;
        let (protocol, table) = (outcome.protocol(), outcome.protocol().table());
        let initial: Vec<StateId> = outcome.scenario().starting_states();
        let entered = effective.iter().flat_map(|it| [it.after.a, it.after.b]);
        let shown = Shown::of(entered.chain(initial.iter().chain(outcome.states()).copied()));

        // Beside the chart, the network's panel is about square.
        let aspect = if outcome.traffic().is_some() { 1.0 } else { WIDE };
        let nodes = (0..outcome.n()).map(NodeId).collect();
        let layout = Layout::of(outcome.graph(), nodes, protocol.leader(), aspect);
        let round = |value: f64| (value * 100.0).round() / 100.0;
        Self {
            title: protocol.to_string(),
            result: outcome,
            states: shown.described(table),
            rules: protocol.written(),
            initial: shown.numbered(&initial),
            positions: layout.positions.iter().map(|&(x, y)| [round(x), round(y)]).collect(),
            size: [layout.width, layout.height],
            effective: effective.iter().flat_map(|it| shown.step(table, it)).collect(),
            pairs: pairs(history, notes),
            ending: ending(history, &shown, notes),
            messages: outcome.traffic().map(|_| messages(&tape.events)),
            notes: notes.clone(),
        }
    }
}

/// u and v of each of the first steps, effective or not.
fn pairs(History { outcome, tape, .. }: &History, notes: &mut Vec<String>) -> Vec<NodeId> {
    let last_message = tape.events.iter().map(|event| event.message.step().0).max().unwrap_or(0);
    let known = outcome.steps().max(last_message).min(MAX_RECORDED_HANDSHAKES as u64);
    let schedule = FixedSchedule::of(outcome.scenario());
    if schedule.is_some() && outcome.steps() > known {
        let lost = if tape.is_cut { "idle pairs and all messages are" } else { "idle pairs are" };
        notes.push(format!("after step {known} the page keeps the effective steps only; {lost} left out"));
    } else if tape.is_cut {
        notes.push(format!("messages after the first {MAX_RECORDED_HANDSHAKES} handshakes are left out"));
    }
    let Some(schedule) = schedule else { return Vec::new() };
    (1..=known).map(|step| schedule.encounter(Step(step))).flat_map(|pair| [pair.u, pair.v]).collect()
}

fn ending(
    History { outcome, effective, .. }: &History,
    shown: &Shown,
    notes: &mut Vec<String>,
) -> Option<Ending> {
    let left_out = outcome.effective_steps() - effective.len() as u64;
    if left_out == 0 {
        return None;
    }
    notes.push(format!(
        "the page keeps the first {MAX_RECORDED_STEPS} effective steps; {left_out} more are left out, \
         and the last frame jumps to the final network"
    ));
    let mut edges = Vec::new();
    for u in (0..outcome.n()).map(NodeId) {
        edges.extend(outcome.graph().active_neighbours(u).into_iter().filter(|&v| u < v).map(|v| [u, v]));
    }
    Some(Ending { states: shown.numbered(outcome.states()), edges })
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
        placed().filter(|(it, _)| it.is_arrival).map(|(it, at)| (it.key(), at)).collect();
    let row = |(event, sent): (&Event, i64)| {
        let ((kind, step), (from, to)) = (event.key(), (event.message.sender(), event.message.recipient()));
        Some([kind as i64, step.0 as i64, number(from), number(to), sent, *arrivals.get(&(kind, step))?])
    };
    placed().filter(|(event, _)| !event.is_arrival).filter_map(row).flatten().collect()
}
