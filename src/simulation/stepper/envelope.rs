//! A message as a caller sees it.

use std::fmt;

use super::Stepper;
use crate::actors::{Actor, Addressed};
use crate::model::Step;
use crate::simulation::layers::{Kind, Packet};

/// Names one journey of a message. A copy has an id of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct PacketId(pub(crate) u64);

/// A message and its addresses. It prints as "step 1: node 0 → node 1: Offer L_0".
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Envelope {
    /// What to call it when you deliver, lose or repeat it, or fire its timer.
    pub id: PacketId,
    /// The step that it is about.
    pub step: Step,
    /// Its sender.
    pub from: Actor,
    /// Its recipient.
    pub to: Actor,
    /// Which of the handshake's messages it is.
    pub kind: Kind,
    /// Its kind and its contents, such as "Offer L_0".
    pub text: String,
    pub(crate) packet: Packet,
}

impl Stepper {
    pub(super) fn envelopes(&self, packets: Vec<(u64, Packet)>) -> Vec<Envelope> {
        let envelope = |(journey, packet): (u64, Packet)| Envelope {
            id: PacketId(journey),
            step: packet.message.step(),
            from: packet.sender(),
            to: packet.recipient(),
            kind: packet.message.kind(),
            text: packet.describe(&self.scenario.protocol),
            packet,
        };
        packets.into_iter().map(envelope).collect()
    }
}

impl fmt::Display for Envelope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "step {}: {} → {}: {}", self.step, self.from, self.to, self.text)
    }
}
