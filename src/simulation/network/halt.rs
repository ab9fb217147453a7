//! The two ways in which a run without a safeguard can come to a halt, and telling which it is.

use std::fmt;

use crate::actors::{Actor, Addressed};
use crate::input::protocol::Protocol;
use crate::model::Step;
use crate::simulation::layers::AnyMessage;

/// A sound run sends five messages a step. This many, beyond the first few, is a flood.
const MOST_MESSAGES_A_STEP: u64 = 100;
const FREE_MESSAGES: u64 = 10_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    /// Nothing is on its way and no timer is set, so nothing will ever happen. The run waits for
    /// this message, which was lost.
    Stalled(AnyMessage),
    /// Each repeat that is acted on causes more messages, and they have got out of hand.
    Flooded,
}

/// A run that waits for ever, for a message that was lost.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Stall {
    /// The step that cannot finish.
    pub step: u64,
    /// Who waits, such as "node 2".
    pub actor: String,
    /// What it waits for, such as "Offer L_0 from node 0".
    pub message: String,
    #[serde(skip)]
    waiting: Actor,
}

impl Stall {
    pub(crate) fn for_want_of(message: AnyMessage, protocol: &Protocol) -> Self {
        Self {
            step: message.step().0,
            actor: message.recipient().to_string(),
            waiting: message.recipient(),
            message: format!("{} from {}", message.describe(protocol), message.sender().with_article()),
        }
    }
}

impl fmt::Display for Stall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { step, waiting, message, .. } = self;
        write!(f, "step {step}: {} waits for {message}, which was lost", waiting.with_article())
    }
}

/// Follows the messages that are sent and lost, so as to name a halt when it comes.
#[derive(Clone, Default)]
pub(super) struct Watch {
    messages: u64,
    handshakes: u64,
    /// The observer has said that it is past this step.
    seen: Step,
    /// The messages of later steps that were lost.
    lost: Vec<AnyMessage>,
    /// The last that was lost of those that belong to no handshake.
    lost_outside_a_handshake: Option<AnyMessage>,
}

impl Watch {
    pub fn sent(&mut self, message: AnyMessage) {
        self.messages += 1;
        if let Some(seen) = message.seen() {
            self.seen = seen.through;
            self.lost.retain(|lost| lost.step() > seen.through);
        } else if message.is_opening() {
            self.handshakes += 1;
        }
    }

    pub fn lost(&mut self, message: AnyMessage) {
        if message.encounter().is_none() {
            self.lost_outside_a_handshake = Some(message);
        } else if message.step() > self.seen && !self.lost.contains(&message) {
            self.lost.push(message);
        }
    }

    pub fn is_flooded(&self) -> bool {
        self.messages > FREE_MESSAGES + MOST_MESSAGES_A_STEP * self.handshakes
    }

    /// Once nothing more can happen: how far the first unfinished handshake got, or if all are
    /// finished, the message that would have told the scheduler so.
    pub fn awaited(&self) -> Option<AnyMessage> {
        let first_step = self.lost.iter().map(AnyMessage::step).min();
        let of_that_step = self.lost.iter().filter(|lost| Some(lost.step()) == first_step);
        of_that_step.max_by_key(|lost| lost.kind()).copied().or(self.lost_outside_a_handshake)
    }
}
