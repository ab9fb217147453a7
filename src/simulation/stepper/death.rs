//! A node that dies in the middle of a handshake. The model has no such thing, and no safeguard mends it.

use super::Stepper;
use crate::actors::{Actor, Addressed, Message};
use crate::error::{Result, refuse};
use crate::model::{Interaction, NodeId};
use crate::simulation::layers::{AnyMessage, Kind};
use crate::simulation::network::{Halt, Stall};
use crate::simulation::run::Difference;

impl Stepper {
    /// Makes a node die at this instant, whatever it is in the middle of. Unlike a [`crash`](Self::crash), it
    /// leaves its edges, and nobody is told. What it has sent may still arrive, and all that is sent to it is lost.
    ///
    /// # Errors
    /// If there is no such living node, or one has died already.
    pub fn kill(&mut self, node: NodeId) -> Result<()> {
        if let Some(dead) = self.network.dead() {
            refuse!("node {dead} has died already, and one is enough to stop the run. Go back");
        }
        self.check_lives(node)?;
        self.events_before_death = self.events.len();
        self.network.kill(node);
        Ok(())
    }

    /// Whether the run has stalled with one node of a step changed, and the other dead or waiting for the dead.
    pub(crate) fn has_half_a_step(&self) -> bool {
        let is_half = |answer: Interaction| {
            answer.after.b != answer.before.b || answer.after.edge != answer.before.edge
        };
        self.wait_for_the_dead().is_some()
            && matches!(self.halt(), Some(Halt::Stalled(AnyMessage::Handshake(Message::Answer(answer)))) if is_half(answer))
    }

    /// Who waits for the dead node, and how much of the step stands, once the run has stalled for want of it.
    pub(super) fn wait_for_the_dead(&self) -> Option<Difference> {
        let (dead, Some(Halt::Stalled(lost))) = (self.network.dead()?, self.halt()) else { return None };
        let has_reached_it = lost.recipient() == Actor::Node(dead);
        if !has_reached_it && lost.sender() != Actor::Node(dead) {
            return None;
        }
        let pair = lost.encounter();
        let (waiting, awaited, sender) = match (lost.kind(), pair) {
            (Kind::Offer, _) if has_reached_it => (lost.sender(), "Answer", dead),
            (Kind::Answer, _) if !has_reached_it => (lost.recipient(), "Answer", dead),
            (_, Some(pair)) => (Actor::Observer, "Report", pair.u),
            (_, None) => (Actor::Observer, "Noted", dead),
        };
        let standing = match (lost.kind(), pair) {
            (Kind::Answer, Some(it)) => {
                format!("half a step stands: node {} has applied δ, and node {} never will", it.v, it.u)
            }
            (Kind::Report, _) => "both nodes have taken the step, and nobody else will ever know".into(),
            _ => "nothing of the step has happened".into(),
        };
        let wait = format!("{} waits for ever for the {awaited} of node {sender}", waiting.with_article());
        let stall = Stall::for_want_of(lost, &self.scenario.protocol);
        Some(Difference {
            actor: format!("step {}: {wait}", stall.step),
            cause: Some(format!("node {dead} has died, and {standing}. All that the others see is silence")),
            ..Difference::of_stall(&stall, &self.referee, &self.scenario.protocol)
        })
    }
}
