//! What happens to a message on its way, as traces and charts show it.

use std::time::Duration;

use super::{Actor, Message};
use crate::protocol::Protocol;

/// One end of a message's journey.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub message: Message,
    pub is_arrival: bool,
    /// Since the run began.
    pub time: Duration,
}

impl Event {
    /// What the two ends of one journey share, and no other journey has.
    pub fn key(&self) -> (super::Kind, crate::model::Step) {
        (self.message.kind(), self.message.step())
    }

    /// Whom it happened to.
    pub fn actor(&self) -> Actor {
        if self.is_arrival { self.message.recipient() } else { self.message.sender() }
    }

    pub fn describe(&self, protocol: &Protocol) -> String {
        let Self { message, .. } = self;
        let what = if self.is_arrival {
            format!("receives from {}", message.sender())
        } else {
            format!("sends to {}", message.recipient())
        };
        format!("step {}: {what}: {}", message.step(), message.describe(protocol))
    }
}
