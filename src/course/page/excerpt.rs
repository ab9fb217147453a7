//! A stretch of a run, with all that the panels show of it.

use crate::course::lab::Recording;
use crate::input::protocol::Protocol;
use crate::input::target::Witness;
use crate::model::{Encounter, NodeId, StateId, Step};
use crate::simulation::layers::Event;
use crate::simulation::network::Legality;
use crate::simulation::run::Difference;
use crate::storage::{Adjacency, Change, Configuration};

pub(crate) struct Excerpt<'a> {
    pub protocol: &'a Protocol,
    /// Whether an edge can be active.
    pub has_edges: bool,
    /// The interaction graph, if there is one.
    pub meetings: Option<&'a Adjacency>,
    /// For the header, such as "seed 3".
    pub facts: Vec<String>,
    /// What was left out.
    pub notes: Vec<String>,
    /// The step of the first frame, and that frame.
    pub first: Step,
    pub start: Snapshot,
    /// The effective steps and crashes after it. None is left out up to `last_kept`.
    pub effective: &'a [Change],
    /// Who met at some steps in a row, effective or not.
    pub encounters: Vec<Encounter>,
    pub last_kept: Step,
    pub last: Step,
    /// The last frame, where the effective steps do not lead to it.
    pub ending: Option<Snapshot>,
    /// The verdict, if the run is over at the last frame.
    pub verdict: Option<&'static str>,
    /// `None` if there were no actors.
    pub talk: Option<Talk<'a>>,
    /// What the messages amounted to, in words.
    pub traffic: String,
    pub divergence: Option<&'a Difference>,
    pub legality: Legality,
    /// What a student's node did wrong.
    pub mistake: Option<String>,
    pub witness: Option<&'a Witness>,
    /// What the model has, for showing beside the actors.
    pub model: Option<Snapshot>,
    pub death: Option<Death>,
}

/// A node has been killed, after so many events.
#[derive(Clone, Copy, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Death {
    pub node: NodeId,
    pub events: usize,
}

/// Whose messages are shown.
#[derive(Clone, Copy)]
pub(crate) enum Talk<'a> {
    Actors(&'a [Event]),
    Lab(&'a Recording),
}

/// A configuration as plain lists.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub states: Vec<StateId>,
    /// The active edges, each with its lower end first.
    pub edges: Vec<(NodeId, NodeId)>,
}

impl Snapshot {
    pub fn of(configuration: &Configuration) -> Self {
        Self::of_parts(configuration.states().collect(), |u| configuration.neighbours(u).to_vec())
    }

    pub fn of_parts(states: Vec<StateId>, neighbours: impl Fn(NodeId) -> Vec<NodeId>) -> Self {
        let mut edges = Vec::new();
        for u in (0..states.len() as u32).map(NodeId) {
            edges.extend(neighbours(u).into_iter().filter(|&v| u < v).map(|v| (u, v)));
        }
        Self { states, edges }
    }
}

impl Excerpt<'_> {
    /// The step that made the witness what it is: the last that moved an edge at it, or failing
    /// that, the last that changed it at all.
    pub fn step_behind(&self, witness: &Witness) -> Option<Step> {
        // The true last step may be among those that are left out.
        if self.last_kept < self.last && self.divergence.is_none() {
            return None;
        }
        let at_witness = |it: &Change| witness.nodes.iter().filter(|node| it.nodes().contains(node)).count();
        let candidates = self.effective.iter().filter(|it| at_witness(it) > 0);
        candidates.max_by_key(|it| (it.moves_an_edge(), at_witness(it), it.step())).map(Change::step)
    }
}
