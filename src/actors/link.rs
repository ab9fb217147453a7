//! The link layer: on a network that loses and repeats packets, it hands over each message exactly once.
//!
//! The actors assume that every message arrives, and arrives once. A real network promises neither. Each actor could
//! deal with that itself, but a node has no memory to spare for it. So each actor has one [`Link`] beneath it, and
//! knows nothing of it, just as a program knows nothing of TCP's resending.
//!
//! The link gives each message a *sequence number*, and keeps a copy until the receiver *acknowledges* it. If no
//! acknowledgement comes in time, it sends the copy. That gives *at-least-once delivery*.
//!
//! But the sender cannot tell a lost message from a lost acknowledgement, so it sometimes sends a message that has
//! already arrived. The receiving link therefore remembers the numbers that it has handed over, and drops a second
//! packet with the same number. This is *deduplication*, and it gives *at-most-once delivery*.
//!
//! A link cannot remember for ever, so it uses one fact about the layer above. The scheduler never has more than
//! `window` steps open. So once a message about step s has come, every step up to s − `window` is over, and anything
//! more about those steps can be dropped. The link's memory is a *sliding window* too. What it drops is always a repeat,
//! with one exception: a very late Seen. That does no harm, because a newer Seen has already said all that it says.
//!
//! All this assumes that no link crashes, and that a packet which is sent often enough arrives in the end.
//!
//! A link has no clock. Whoever carries the packets sets a timer for each, and asks [`Link::must_resend`] when it fires.
//! The last test in `tests.rs` plays that part by hand.

use std::collections::{BTreeMap, BTreeSet};

use super::{Actor, Addressed};
use crate::model::Step;

/// What travels on the network: a numbered message, or the acknowledgement of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Packet<M> {
    /// The sequence number. Each sender counts its own messages.
    pub number: u64,
    /// An acknowledgement quotes the message that it is for.
    pub message: M,
    pub is_ack: bool,
}

impl<M: Addressed> Packet<M> {
    pub fn sender(&self) -> Actor {
        if self.is_ack { self.message.recipient() } else { self.message.sender() }
    }

    pub fn recipient(&self) -> Actor {
        if self.is_ack { self.message.sender() } else { self.message.recipient() }
    }
}

/// What a link does with a packet that arrives.
pub(crate) enum Reception<M> {
    /// Hand its message to the actor, and send this acknowledgement.
    New(Packet<M>),
    /// Drop it, but send this acknowledgement. The first one may have been lost, and without another the sender
    /// would never stop.
    Repeat(Packet<M>),
    /// It was an acknowledgement. That is not acknowledged in turn, or the exchange would never end.
    Acknowledged,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link<M> {
    /// The sequence number of the last message that it sent.
    sent: u64,
    /// Copies of the messages that may have to be sent again, by step and sequence number.
    unacknowledged: BTreeMap<(Step, u64), M>,
    /// The messages that have been handed over, by step, sender and sequence number.
    received: BTreeSet<(Step, Actor, u64)>,
    /// Steps before this one are over, and the link has forgotten them.
    forgotten_before: Step,
}

impl<M: Addressed> Link<M> {
    pub fn new() -> Self {
        Self {
            sent: 0,
            unacknowledged: BTreeMap::new(),
            received: BTreeSet::new(),
            forgotten_before: Step(0),
        }
    }

    /// Numbers a message, and keeps a copy. Returns the packet to put on the network.
    pub fn send(&mut self, message: M) -> Packet<M> {
        self.sent += 1;
        self.unacknowledged.insert((message.step(), self.sent), message);
        Packet { number: self.sent, message, is_ack: false }
    }

    /// Whether a packet is to be sent again, now that its time is up.
    pub fn must_resend(&self, packet: &Packet<M>) -> bool {
        self.unacknowledged.contains_key(&(packet.message.step(), packet.number))
    }

    /// Takes a packet off the network. `window` is the most steps that the scheduler has open.
    pub fn receive(&mut self, packet: Packet<M>, window: u64) -> Reception<M> {
        let Packet { number, message, is_ack } = packet;
        let step = message.step();
        if is_ack {
            self.unacknowledged.remove(&(step, number));
            return Reception::Acknowledged;
        }
        let is_new = step >= self.forgotten_before && self.received.insert((step, message.sender(), number));
        self.forget_before(Step(step.next().0.saturating_sub(window)));

        let ack = Packet { is_ack: true, ..packet };
        if is_new { Reception::New(ack) } else { Reception::Repeat(ack) }
    }

    /// Nobody is waiting for a message about such an old step, so its copy can go too, acknowledged or not.
    fn forget_before(&mut self, first_kept: Step) {
        self.forgotten_before = self.forgotten_before.max(first_kept);
        while self.received.first().is_some_and(|&(step, ..)| step < first_kept) {
            self.received.pop_first();
        }
        while self.unacknowledged.first_key_value().is_some_and(|(&(step, _), _)| step < first_kept) {
            self.unacknowledged.pop_first();
        }
    }

    /// The packets that it has had no acknowledgement of.
    pub fn unacknowledged(&self) -> impl Iterator<Item = Packet<M>> {
        self.unacknowledged.iter().map(|(&(_, number), &message)| Packet { number, message, is_ack: false })
    }

    /// How many copies and numbers it holds.
    #[cfg(test)]
    pub fn remembered(&self) -> usize {
        self.unacknowledged.len() + self.received.len()
    }
}
