//! Who waits for whom, when steps are never done. Textbooks call this the *wait-for graph*.
//!
//! The lab cannot read a node's mind, so it goes by the last message of each open step. If that was a request,
//! its sender waits. If it was only a receipt, such as "ack" or "busy", then whoever asked is still waiting.

use serde::Serialize;
use serde_json::Value;

use super::row::Narrator;
use crate::course::lab::history::{Entry, Fate};

/// What holds up one step.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Waiting {
    /// The step.
    pub step: u32,
    /// The node that seems to wait.
    pub node: u32,
    /// The node that it seems to wait for, or `None` if no message of the step was sent.
    pub waits_for: Option<u32>,
    /// Whether the step's last message never arrived.
    pub is_lost: bool,
    /// The same as a sentence, with that message.
    pub text: String,
}

impl Narrator<'_> {
    /// A step that has waited may begin during another. So a message is believed if it names its step.
    pub(super) fn step_of(&self, entry: &Entry) -> u32 {
        let message: Value = serde_json::from_str(self.texts.get(entry.letter.message)).unwrap_or_default();
        message["step"].as_u64().and_then(|step| step.try_into().ok()).unwrap_or(entry.letter.id.step)
    }

    /// Each open step comes with the node that was introduced. Outside a circle, a node that seems to wait may just
    /// as well have finished its part, so the sentence only says where the step is stuck.
    pub(super) fn waits(&self, open_steps: &[(u32, u32)]) -> Vec<Waiting> {
        let first_guess: Vec<Waiting> =
            open_steps.iter().map(|&(step, u)| self.waiting(step, u, false)).collect();
        let circle = circle(&first_guess).unwrap_or_default();
        let with_its_sentence =
            |(&(step, u), guess): (&(u32, u32), Waiting)| self.waiting(step, u, circle.contains(&guess.node));
        open_steps.iter().zip(first_guess).map(with_its_sentence).collect()
    }

    fn waiting(&self, step: u32, u: u32, is_in_a_circle: bool) -> Waiting {
        let is_of_the_step = |entry: &&Entry| entry.letter.is_between_nodes() && self.step_of(entry) == step;
        let Some(last) = self.history.iter().rfind(is_of_the_step) else {
            let text = format!("Step {step}: node {u} has sent no other node a message about it.");
            return Waiting { step, node: u, waits_for: None, is_lost: false, text };
        };
        let (from, to) = (last.letter.from.unwrap_or(u), last.letter.to);
        let message = self.json(last.letter.message);
        if !last.is_handled() {
            let text = format!(
                "Step {step}: the last message, {message} from node {from}, never reached node {to}."
            );
            return Waiting { step, node: to, waits_for: Some(from), is_lost: true, text };
        }
        let is_an_answer = self.history[last.letter.sent_at].letter.from == Some(to);
        let (node, other) = if is_an_answer && !self.is_put_aside(last) { (to, from) } else { (from, to) };

        let text = match is_in_a_circle {
            true => format!(
                "Step {step}: node {node} waits for node {other}. The last message was {message} to node {to}."
            ),
            false => format!(
                "Step {step} has got no further than node {other}. The last message was {message} to node {to}."
            ),
        };
        Waiting { step, node, waits_for: Some(other), is_lost: false, text }
    }

    /// A node that keeps a request for later remembers more than it did.
    fn is_put_aside(&self, entry: &Entry) -> bool {
        let (Fate::Handled { before, .. }, Some(reply)) = (&entry.fate, entry.reply()) else { return false };
        reply.sent.is_empty() && reply.held.bytes_kept(self.texts) > before.bytes_kept(self.texts) + 4
    }
}

/// Nodes of which each waits for the next, and the last for the first.
pub(super) fn circle(waits: &[Waiting]) -> Option<Vec<u32>> {
    let awaited =
        |node: u32| waits.iter().filter(|it| it.node == node && !it.is_lost).find_map(|it| it.waits_for);
    waits.iter().find_map(|start| {
        let mut path = vec![start.node];
        let mut next = awaited(start.node)?;
        while !path.contains(&next) {
            path.push(next);
            next = awaited(next)?;
        }
        (next == start.node).then_some(path)
    })
}
