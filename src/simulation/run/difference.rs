//! One place where the two modes differ.

use std::fmt;

use super::Outcome;
use crate::input::protocol::Protocol;
use crate::model::{NodeId, Step};
use crate::simulation::judge::log;
use crate::simulation::network::{Misstep, Referee, Stall};

/// One place where the modes differ, with both sides in words.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Difference {
    /// Such as "step 17" or "the final state of node 3".
    pub place: String,
    /// What actor mode has there.
    pub actor: String,
    /// What sequential mode has there.
    pub sequential: String,
    /// The step, if the place is one.
    pub step: Option<u64>,
    /// How it came about, if a missing safeguard explains it.
    pub cause: Option<String>,
    /// The other step that the cause names, if it names one.
    pub other_step: Option<u64>,
    /// The few messages that led to it, in order. Only a comparison collects them.
    pub messages: Vec<String>,
}

impl Difference {
    fn at(place: String, actor: impl ToString, sequential: impl ToString) -> Self {
        let (actor, sequential) = (actor.to_string(), sequential.to_string());
        Self { place, actor, sequential, step: None, cause: None, other_step: None, messages: Vec::new() }
    }

    pub(super) fn at_step(step: Step, actor: String, sequential: String) -> Self {
        Self { step: Some(step.0), ..Self::at(format!("step {step}"), actor, sequential) }
    }

    pub(crate) fn of_misstep(misstep: &Misstep, protocol: &Protocol) -> Self {
        let (actors, model) = (misstep.what_the_actors_did(protocol), misstep.what_the_model_did(protocol));
        Self {
            cause: Some(misstep.why()),
            other_step: misstep.other_step().map(|step| step.0),
            ..Self::at_step(misstep.step(), actors, model)
        }
    }

    pub(crate) fn of_stall(stall: &Stall, referee: &Referee, protocol: &Protocol) -> Self {
        let step = Step(stall.step);
        let model = match referee.model_step(step) {
            Some(interaction) => log::describe(protocol, &interaction),
            None => format!("step {step}: is taken, and the run goes on"),
        };
        Self {
            cause: Some("nobody sends a lost message again, so the run has stalled".into()),
            ..Self::at_step(step, stall.to_string(), model)
        }
    }

    /// The first difference between two final results.
    pub(super) fn at_the_end(actor: &Outcome, sequential: &Outcome) -> Option<Self> {
        for u in (0..actor.n()).map(NodeId) {
            if actor.state(u) != sequential.state(u) {
                return Some(Self::at(
                    format!("the final state of node {u}"),
                    actor.state(u),
                    sequential.state(u),
                ));
            }
            let (by_actors, by_loop) =
                (actor.graph().active_neighbours(u), sequential.graph().active_neighbours(u));
            if by_actors != by_loop {
                let place = format!("the final neighbours of node {u}");
                return Some(Self::at(place, serde_json::json!(by_actors), serde_json::json!(by_loop)));
            }
        }
        let (actor, sequential) = (actor.result_json(), sequential.result_json());
        let (field, value) = actor.as_object()?.iter().find(|&(field, value)| sequential[field] != *value)?;
        Some(Self::at(format!("the field `{field}`"), value, &sequential[field]))
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { place, actor, sequential, .. } = self;
        write!(f, "the modes differ first at {place}\n  actor       {actor}\n  sequential  {sequential}")?;
        if let Some(cause) = &self.cause {
            write!(f, "\n  because     {cause}")?;
        }
        for (i, message) in self.messages.iter().enumerate() {
            write!(f, "\n  {:10}  {message}", if i == 0 { "messages" } else { "" })?;
        }
        Ok(())
    }
}
