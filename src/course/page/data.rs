//! An excerpt as the page's scripts read it. `types.js` describes it from their side.
//!
//! The long lists are flat lists of numbers, which take a fraction of the room of objects.

use serde::Serialize;

use super::excerpt::{Excerpt, Talk};
use super::messages::Messages;
use super::shown::{Frame, Shown, State};
use crate::analysis::formats::layout::Layout;
use crate::input::protocol::WrittenRule;
use crate::model::{NodeId, Step};
use crate::simulation::network::Legality;
use crate::simulation::run::Difference;
use crate::storage::Adjacency;

/// An interaction graph with more edges than this would only be a grey ground.
const MOST_MEETINGS: usize = 20_000;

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
    legality: Legality,
    mistake: Option<&'a str>,
    miss: Option<Miss<'a>>,
    model: Option<Frame<'a>>,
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
            messages: excerpt.talk.map(|talk| match talk {
                Talk::Actors(events) => Messages::of(events, protocol, &shown),
                Talk::Lab(recording) => Messages::of_lab(recording, &shown),
            }),
            mistake: excerpt.mistake.as_deref(),
            traffic: &excerpt.traffic,
            divergence: excerpt.divergence,
            legality: excerpt.legality,
            miss: excerpt.witness.map(|it| Miss {
                text: &it.text,
                nodes: &it.nodes,
                step: excerpt.step_behind(it),
            }),
            model: excerpt.model.as_ref().map(|model| shown.frame(model)),
        }
    }
}
