//! An excerpt as the page's scripts read it.
//!
//! The long lists are flat lists of numbers, which take a fraction of the room of objects.

use serde::Serialize;

use super::excerpt::{Death, Excerpt, Talk};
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
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Run"))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Data<'a> {
    title: String,
    facts: &'a [String],
    /// What was left out.
    notes: &'a [String],
    states: Vec<State<'a>>,
    rules: &'a [WrittenRule],
    /// Whether an edge can be active.
    has_edges: bool,
    /// The edges of the interaction graph, if there is one to draw.
    meetings: Vec<(NodeId, NodeId)>,
    /// The step of the first frame.
    first: Step,
    start: Frame<'a>,
    /// Eight numbers a change: step, u, v, new a, new b, new edge, rule and kind.
    effective: Vec<i64>,
    first_pair: Step,
    /// u and v of the steps from `firstPair` on, effective or not.
    pairs: Vec<NodeId>,
    /// No effective step is left out up to this one.
    last_kept: Step,
    last: Step,
    /// The last frame, where the effective steps do not lead to it.
    ending: Option<Frame<'a>>,
    /// The verdict, if the run is over at the last frame.
    verdict: Option<&'a str>,
    messages: Option<Messages>,
    /// What the messages amounted to.
    traffic: &'a str,
    /// Where the actors first left the model.
    divergence: Option<&'a Difference>,
    legality: Legality,
    /// What a student's node did wrong.
    mistake: Option<&'a str>,
    /// Why the target is missed.
    miss: Option<Miss<'a>>,
    /// What the model has, for showing beside the actors.
    model: Option<Frame<'a>>,
    death: Option<Death>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Miss<'a> {
    text: &'a str,
    nodes: &'a [NodeId],
    step: Option<Step>,
}

/// Where the nodes are drawn.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
            death: excerpt.death,
        }
    }
}
