//! The link layer: on a network that loses and repeats packets, it hands over each message once.
//!
//! Each actor has one [`Link`] beneath it, and knows nothing of it. The link numbers what its actor
//! sends, and keeps a copy until the receiver acknowledges it. If no acknowledgement comes in time,
//! it sends the copy. That gives *at least* once. The receiving link remembers the numbers that it
//! has handed over, and drops a second packet with the same number. That gives *at most* once.
//!
//! A link cannot remember for ever, so it uses one fact about the layer above. The scheduler never
//! has more than `window` steps open. So once a message about step s has come, every step up to
//! s − `window` is over, and anything more about those steps is a repeat.

use std::collections::{BTreeMap, BTreeSet};

use super::{Actor, Message, Safeguard, Safeguards};
use crate::input::protocol::Protocol;
use crate::model::Step;

/// What travels on the network: a numbered message, or the acknowledgement of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Packet {
    /// Among the messages of its sender.
    pub number: u64,
    /// An acknowledgement quotes the message that it is for.
    pub message: Message,
    pub is_ack: bool,
}

impl Packet {
    /// "Offer", "Ack of Offer" and so on.
    pub fn name(&self) -> String {
        let kind = self.message.kind();
        if self.is_ack { format!("Ack of {kind:?}") } else { format!("{kind:?}") }
    }

    /// Its kind and contents in words.
    pub fn describe(&self, protocol: &Protocol) -> String {
        if self.is_ack { self.name() } else { self.message.describe(protocol) }
    }

    pub fn sender(&self) -> Actor {
        if self.is_ack { self.message.recipient() } else { self.message.sender() }
    }

    pub fn recipient(&self) -> Actor {
        if self.is_ack { self.message.sender() } else { self.message.recipient() }
    }
}

/// What a link does with a packet that arrives.
pub(crate) enum Reception {
    /// Hand its message to the actor, and send this acknowledgement.
    New(Packet),
    /// Drop it, but send this acknowledgement: the first may have been lost.
    Repeat(Packet),
    /// It was an acknowledgement, and needs none.
    Acknowledged,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    sent: u64,
    /// Copies of the messages that may have to be sent again, by step and number.
    unacknowledged: BTreeMap<(Step, u64), Message>,
    /// The messages that have been handed over, by step, sender and number.
    received: BTreeSet<(Step, Actor, u64)>,
    /// Steps before this one are over, and the link has forgotten them.
    forgotten_before: Step,
}

impl Link {
    /// Numbers a message, and keeps a copy.
    pub fn send(&mut self, message: Message) -> Packet {
        self.sent += 1;
        self.unacknowledged.insert((message.step(), self.sent), message);
        Packet { number: self.sent, message, is_ack: false }
    }

    /// Whether a packet is to be sent again, now that its time is up.
    pub fn must_resend(&self, packet: &Packet, safeguards: Safeguards) -> bool {
        safeguards.has(Safeguard::Retries)
            && self.unacknowledged.contains_key(&(packet.message.step(), packet.number))
    }

    pub fn receive(&mut self, packet: Packet, window: u64, safeguards: Safeguards) -> Reception {
        let Packet { number, message, is_ack } = packet;
        let step = message.step();
        if is_ack {
            self.unacknowledged.remove(&(step, number));
            return Reception::Acknowledged;
        }
        let is_new = step >= self.forgotten_before && self.received.insert((step, message.sender(), number));
        self.forget_before(Step(step.next().0.saturating_sub(window)));

        let ack = Packet { is_ack: true, ..packet };
        if is_new || !safeguards.has(Safeguard::Dedup) { Reception::New(ack) } else { Reception::Repeat(ack) }
    }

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
    pub fn unacknowledged(&self) -> impl Iterator<Item = Packet> {
        self.unacknowledged.iter().map(|(&(_, number), &message)| Packet { number, message, is_ack: false })
    }

    /// How many copies and numbers it holds.
    #[cfg(test)]
    pub fn remembered(&self) -> usize {
        self.unacknowledged.len() + self.received.len()
    }
}

/// The link of every actor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Links {
    scheduler: Link,
    observer: Link,
    nodes: Vec<Link>,
}

impl Links {
    pub fn new(n: u32) -> Self {
        Self {
            scheduler: Link::default(),
            observer: Link::default(),
            nodes: vec![Link::default(); n as usize],
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Link> {
        self.nodes.iter().chain([&self.scheduler, &self.observer])
    }

    pub fn of(&self, actor: Actor) -> &Link {
        match actor {
            Actor::Scheduler => &self.scheduler,
            Actor::Node(node) => &self.nodes[node.index()],
            Actor::Observer => &self.observer,
        }
    }

    pub fn of_mut(&mut self, actor: Actor) -> &mut Link {
        match actor {
            Actor::Scheduler => &mut self.scheduler,
            Actor::Node(node) => &mut self.nodes[node.index()],
            Actor::Observer => &mut self.observer,
        }
    }
}
