//! A step at which the actors left the model, and how to say what happened there.

use std::time::Duration;

use crate::input::protocol::Protocol;
use crate::model::{Interaction, NodeId, StateId, Step};
use crate::simulation::judge::log;
use crate::storage::{Change, NoticeResult};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Misstep {
    /// What the model does at that step.
    pub model: Change,
    pub(super) action: Action,
    pub(super) cause: Cause,
    /// When the referee saw it.
    pub time: Duration,
}

/// What the actors did.
#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// v applied δ to other states than the model's, or to another edge.
    Met(Interaction),
    MetAgain(Interaction),
    /// An Answer replaced a state that it knew nothing of.
    Overwrote {
        node: NodeId,
        from: StateId,
        to: StateId,
    },
    /// The observer went on without this step.
    PassedOver,
    TakenAgain,
    /// A node took a notice in another state than the model's, or twice.
    Noted(NoticeResult),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    /// The node had yet to take the result of an earlier step.
    NotYet { node: NodeId, step: Step },
    /// The node had been changed by a step that the model does not put just before this one.
    Already { node: NodeId, step: Step },
    /// The node lost the result of another step.
    Undid { node: NodeId, step: Step },
    /// A message of the step was acted on twice.
    Repeat,
    /// The report of this later step reached the observer first.
    TakenFirst(Step),
    /// The observer ended the run first.
    EndedFirst,
    /// A crash began while a handshake was open.
    Early,
}

impl Misstep {
    pub fn step(&self) -> Step {
        self.model.step()
    }

    /// The other step that had a part in it, if one had.
    pub fn other_step(&self) -> Option<Step> {
        match self.cause {
            Cause::NotYet { step, .. }
            | Cause::Already { step, .. }
            | Cause::Undid { step, .. }
            | Cause::TakenFirst(step) => Some(step).filter(|&other| other != self.step() && other > Step(0)),
            Cause::Repeat | Cause::EndedFirst | Cause::Early => None,
        }
    }

    pub fn what_the_model_did(&self, protocol: &Protocol) -> String {
        log::describe_change(protocol, &self.model)
    }

    pub fn what_the_actors_did(&self, protocol: &Protocol) -> String {
        let step = self.step();
        match self.action {
            Action::Met(interaction) => log::describe(protocol, &interaction),
            Action::MetAgain(interaction) => {
                format!("{}, at a second meeting", log::describe(protocol, &interaction))
            }
            Action::Overwrote { node, from, to } => {
                let (from, to) = (protocol.state_name(from), protocol.state_name(to));
                format!("step {step}: node {node} is in {from} when an Answer comes, and goes to {to}")
            }
            Action::Noted(result) => log::describe_change(protocol, &Change::Crash(result)),
            Action::PassedOver => format!("step {step}: the observer goes on without it"),
            Action::TakenAgain => format!("step {step}: the observer counts it twice"),
        }
    }

    pub fn why(&self) -> String {
        let this = self.step();
        match self.cause {
            Cause::NotYet { node, step } => {
                format!("node {node} took part in step {this} before it had the result of step {step}")
            }
            Cause::Already { node, step } if step > this => {
                format!("step {step} overtook step {this}, and changed node {node} first")
            }
            Cause::Already { node, step } => {
                format!("a late message of step {step} had changed node {node} or its edge")
            }
            Cause::Undid { node, step } => {
                format!("the Answer of step {this} undid what step {step} had done to node {node}")
            }
            Cause::Early => {
                format!("the crash before step {this} began while a node had yet to finish an earlier step")
            }
            Cause::Repeat => format!("a message of step {this} came twice, and was acted on both times"),
            Cause::TakenFirst(step) => {
                format!("the Report of step {step} arrived before that of step {this}, and was taken at once")
            }
            Cause::EndedFirst => {
                format!("the observer ended the run before the Report of step {this} arrived")
            }
        }
    }
}
