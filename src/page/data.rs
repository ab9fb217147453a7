//! A reel as the page's scripts read it. `types.js` describes it from their side.
//!
//! The long lists are flat lists of numbers, which take a fraction of the room of objects.

use std::collections::BTreeMap;

use serde::Serialize;

use super::messages::Messages;
use super::reel::{Reel, Snapshot};
use crate::formats::layout::Layout;
use crate::formats::markup::colour;
use crate::model::{Interaction, NodeId, StateId, Step, Table};
use crate::protocol::WrittenRule;
use crate::run::Difference;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Data<'a> {
    title: String,
    facts: &'a [String],
    notes: &'a [String],
    states: Vec<State<'a>>,
    rules: &'a [WrittenRule],
    has_edges: bool,
    first: Step,
    start: Frame<'a>,
    effective: Vec<u64>,
    first_pair: Step,
    pairs: Vec<NodeId>,
    last_kept: Step,
    last: Step,
    ending: Option<Frame<'a>>,
    verdict: Option<&'a str>,
    messages: Option<Messages>,
    traffic: &'a str,
    divergence: Option<&'a Difference>,
    miss: Option<Miss<'a>>,
    model: Option<Frame<'a>>,
}

#[derive(Serialize)]
struct State<'a> {
    name: &'a str,
    output: bool,
    colour: &'static str,
}

#[derive(Serialize)]
struct Frame<'a> {
    states: Vec<u64>,
    edges: &'a [(NodeId, NodeId)],
}

#[derive(Serialize)]
struct Miss<'a> {
    text: &'a str,
    nodes: &'a [NodeId],
    step: Option<Step>,
}

/// Where the nodes are drawn.
#[derive(Serialize)]
pub(crate) struct Places {
    positions: Vec<[f64; 2]>,
    size: [f64; 2],
}

impl Places {
    /// `n` nodes on a circle, clockwise from the top.
    pub fn on_a_circle(n: u32) -> Self {
        // Neighbours are about 1.7 units apart, so that a message fits between them.
        let radius = (1.7 * f64::from(n) / std::f64::consts::TAU).max(1.5);
        let centre = radius + 0.6;
        let place = |u| {
            let (sin, cos) = (std::f64::consts::TAU * f64::from(u) / f64::from(n)).sin_cos();
            [centre + radius * sin, centre - radius * cos]
        };
        Self { positions: (0..n).map(place).collect(), size: [2.0 * centre; 2] }
    }
}

impl From<Layout> for Places {
    fn from(layout: Layout) -> Self {
        let round = |value: f64| (value * 100.0).round() / 100.0;
        Self {
            positions: layout.positions.iter().map(|&(x, y)| [round(x), round(y)]).collect(),
            size: [layout.width, layout.height],
        }
    }
}

/// The states that occur in the reel. The page numbers only these, so a large table costs it nothing.
pub(super) struct Shown(BTreeMap<StateId, u64>);

impl Shown {
    fn of(reel: &Reel<'_>) -> Self {
        let frames = [Some(&reel.start), reel.ending.as_ref(), reel.model.as_ref()];
        let mut occurring: Vec<StateId> = frames.iter().flatten().flat_map(|it| it.states.clone()).collect();
        occurring.extend(reel.effective.iter().flat_map(|it| [it.after.a, it.after.b]));
        occurring.extend(Messages::states_written(reel.events.unwrap_or_default()));
        occurring.sort_unstable();
        occurring.dedup();
        Self(occurring.into_iter().zip(0..).collect())
    }

    pub fn number(&self, state: StateId) -> u64 {
        self.0[&state]
    }

    fn frame<'a>(&self, Snapshot { states, edges }: &'a Snapshot) -> Frame<'a> {
        Frame { states: states.iter().map(|&state| self.number(state)).collect(), edges }
    }

    fn described<'a>(&self, table: &'a Table) -> Vec<State<'a>> {
        let describe =
            |&state| State { name: table.name(state), output: table.is_output(state), colour: colour(state) };
        self.0.keys().map(describe).collect()
    }

    fn step(&self, table: &Table, Interaction { encounter, before, after }: &Interaction) -> [u64; 8] {
        let (rule, mirrored) = table.find(*before).map_or((0, false), |found| (found.source, found.mirrored));
        let (u, v) = (encounter.u.0.into(), encounter.v.0.into());
        let (a, b) = (self.number(after.a), self.number(after.b));
        [encounter.step.0, u, v, a, b, after.edge as u64, rule.into(), mirrored.into()]
    }
}

impl<'a> Data<'a> {
    pub fn of(reel: &'a Reel<'a>) -> Self {
        let (protocol, table, shown) = (reel.protocol, reel.protocol.table(), Shown::of(reel));
        Self {
            title: protocol.to_string(),
            facts: &reel.facts,
            notes: &reel.notes,
            states: shown.described(table),
            rules: protocol.written(),
            has_edges: protocol.has_edges(),
            first: reel.first,
            start: shown.frame(&reel.start),
            effective: reel.effective.iter().flat_map(|it| shown.step(table, it)).collect(),
            first_pair: reel.encounters.first().map_or(Step(0), |first| first.step),
            pairs: reel.encounters.iter().flat_map(|it| [it.u, it.v]).collect(),
            last_kept: reel.last_kept,
            last: reel.last,
            ending: reel.ending.as_ref().map(|ending| shown.frame(ending)),
            verdict: reel.verdict,
            messages: reel.events.map(|events| Messages::of(events, protocol, &shown)),
            traffic: &reel.traffic,
            divergence: reel.divergence,
            miss: reel.witness.map(|it| Miss {
                text: &it.text,
                nodes: &it.nodes,
                step: reel.step_behind(it),
            }),
            model: reel.model.as_ref().map(|model| shown.frame(model)),
        }
    }
}
