//! What happens to a packet on its way, as traces and charts show it.

use std::time::Duration;

use super::{AnyMessage, Packet};
use crate::actors::{Actor, Addressed};
use crate::model::Step;

/// The beginning or the end of a packet's journey.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    /// What the two ends of one journey share, and no other journey has.
    pub journey: Journey,
    pub packet: Packet,
    pub what: Happening,
    /// Since the run began.
    pub time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Journey {
    /// On the perfect network, no message travels twice.
    Only(AnyMessage),
    /// On the simulated network, journeys are counted.
    Number(u64),
}

/// A journey begins in one of the first three ways, and ends in one of the last three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Happening {
    Sent,
    /// The sender's link had no acknowledgement in time.
    Resent,
    /// The network made a copy.
    Repeated,
    Arrived,
    /// It arrived, and the receiver's link knew it for a repeat.
    Discarded,
    Lost,
}

impl Happening {
    pub fn is_beginning(self) -> bool {
        matches!(self, Self::Sent | Self::Resent | Self::Repeated)
    }

    /// Whether it happens at the receiver.
    pub fn is_arrival(self) -> bool {
        matches!(self, Self::Arrived | Self::Discarded)
    }
}

impl Event {
    /// On the perfect network, where there is no link layer.
    pub fn of_message(message: AnyMessage, what: Happening, time: Duration) -> Self {
        let journey = Journey::Only(message);
        Self { journey, packet: Packet { number: 0, message, is_ack: false }, what, time }
    }

    /// The message that an actor has just sent, if that is what happened. The link's own work is not.
    pub fn new_message(&self) -> Option<AnyMessage> {
        (self.what == Happening::Sent && !self.packet.is_ack).then_some(self.packet.message)
    }

    pub fn step(&self) -> Step {
        self.packet.message.step()
    }

    /// Whom it happened to. What the network does to a packet is put down to its sender.
    pub fn actor(&self) -> Actor {
        if self.what.is_arrival() { self.packet.recipient() } else { self.packet.sender() }
    }
}
