//! An excerpt as the page's scripts read it. `types.js` describes it from their side.
//!
//! The long lists are flat lists of numbers, which take a fraction of the room of objects.

use std::collections::BTreeMap;

use serde::Serialize;

use super::excerpt::{Excerpt, Snapshot};
use super::messages::Messages;
use crate::formats::layout::Layout;
use crate::formats::markup::colour;
use crate::model::{Adjacency, Change, Interaction, NodeId, NoticeResult, StateId, Step, Table};
use crate::protocol::{Protocol, WrittenRule};
use crate::run::Difference;

/// An interaction graph with more edges than this would only be a grey ground.
const MOST_MEETINGS: usize = 20_000;

/// What one of the changes on the page's timeline is.
enum Kind {
    Rule,
    MirroredRule,
    Crash,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Data<'a> {
    title: String,
    facts: &'a [String],
    notes: &'a [String],
    states: Vec<State<'a>>,
    rules: &'a [WrittenRule],
    has_edges: bool,
    meetings: Vec<(NodeId, NodeId)>,
    first: Step,
    start: Frame<'a>,
    effective: Vec<i64>,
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
    crashed: bool,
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

/// The states that occur in the excerpt. The page numbers only these, so a large table costs it nothing.
pub(super) struct Shown(BTreeMap<StateId, u64>);

impl Shown {
    fn of(excerpt: &Excerpt<'_>) -> Self {
        let frames = [Some(&excerpt.start), excerpt.ending.as_ref(), excerpt.model.as_ref()];
        let mut occurring: Vec<StateId> = frames.iter().flatten().flat_map(|it| it.states.clone()).collect();
        occurring.extend(excerpt.effective.iter().flat_map(|change| match change {
            Change::Meeting(it) => [it.after.a, it.after.b],
            Change::Crash(it) => [it.after, excerpt.protocol.table().crashed()],
        }));
        occurring.extend(Messages::states_written(excerpt.events.unwrap_or_default()));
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
        let describe = |&state| State {
            name: table.name(state),
            output: table.is_output(state),
            crashed: state == table.crashed(),
            colour: if state == table.crashed() { "#e4e6ec" } else { colour(state) },
        };
        self.0.keys().map(describe).collect()
    }

    /// A notice is given as a meeting of its node with the one that has crashed.
    fn change(&self, protocol: &Protocol, change: &Change) -> [i64; 8] {
        let number = |state| self.number(state) as i64;
        let [u, v] = change.nodes().map(|node| i64::from(node.0));
        let (a, b, edge, rule, kind) = match *change {
            Change::Meeting(Interaction { before, after, .. }) => {
                let found = protocol.table().find(before, after).map(|branch| branch.rule);
                let kind = if found.is_some_and(|it| it.mirrored) { Kind::MirroredRule } else { Kind::Rule };
                (after.a, after.b, after.edge as i64, found.map_or(0, |it| it.source.into()), kind)
            }
            Change::Crash(result) => {
                (result.after, protocol.table().crashed(), 0, notify_line(protocol, &result), Kind::Crash)
            }
        };
        [change.step().0 as i64, u, v, number(a), number(b), edge, rule, kind as i64]
    }
}

/// The place among the page's rules of the line that a notice applied, or −1.
pub(super) fn notify_line(protocol: &Protocol, result: &NoticeResult) -> i64 {
    protocol.notify_line(result.before).filter(|_| !result.notice.is_fatal()).map_or(-1, |line| line as i64)
}

impl<'a> Data<'a> {
    pub fn of(excerpt: &'a Excerpt<'a>) -> Self {
        let (protocol, table, shown) = (excerpt.protocol, excerpt.protocol.table(), Shown::of(excerpt));
        Self {
            title: protocol.to_string(),
            facts: &excerpt.facts,
            notes: &excerpt.notes,
            states: shown.described(table),
            rules: protocol.written(),
            has_edges: excerpt.has_edges,
            meetings: excerpt
                .meetings
                .filter(|it| it.arcs().len() <= 2 * MOST_MEETINGS)
                .into_iter()
                .flat_map(Adjacency::edges)
                .collect(),
            first: excerpt.first,
            start: shown.frame(&excerpt.start),
            effective: excerpt.effective.iter().flat_map(|it| shown.change(protocol, it)).collect(),
            first_pair: excerpt.encounters.first().map_or(Step(0), |first| first.step),
            pairs: excerpt.encounters.iter().flat_map(|it| [it.u, it.v]).collect(),
            last_kept: excerpt.last_kept,
            last: excerpt.last,
            ending: excerpt.ending.as_ref().map(|ending| shown.frame(ending)),
            verdict: excerpt.verdict,
            messages: excerpt.events.map(|events| Messages::of(events, protocol, &shown)),
            traffic: &excerpt.traffic,
            divergence: excerpt.divergence,
            miss: excerpt.witness.map(|it| Miss {
                text: &it.text,
                nodes: &it.nodes,
                step: excerpt.step_behind(it),
            }),
            model: excerpt.model.as_ref().map(|model| shown.frame(model)),
        }
    }
}
