//! A reliable link between nodes: it numbers each message, sends it until it is acknowledged, and hands it
//! up once. The designs in `steps` are built on it, and so need not think about loss or repeats.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::steps::Request;
use super::{Message, Slip, Turn, Wait};

/// When a message is sent again.
#[derive(Clone, Copy, Debug)]
pub enum Resend {
    Every(f64),
    /// After 1, 2, 4, … ticks, with no cap.
    Doubling,
    Random,
    /// The lower node resends each tick and counts its tries. The higher one doubles its wait.
    Lopsided,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Link {
    peers: BTreeMap<u32, Peer>,
}

#[derive(Default, Serialize, Deserialize)]
struct Peer {
    sent: u32,
    unacknowledged: BTreeMap<u32, Request>,
    /// Every number up to this one has been received, and so have those in the list.
    received_up_to: u32,
    received: Vec<u32>,
}

impl Turn<'_> {
    pub fn send_reliably(&mut self, to: u32, request: Request) {
        let peer = self.kept.link.peers.entry(to).or_default();
        peer.sent += 1;
        let number = if self.node.slip == Slip::CountsModulo128 { peer.sent % 128 } else { peer.sent };
        if self.node.slip == Slip::KeepsCopiesOf(peer.unacknowledged.len()) {
            return self.send(to, Message::Data { number, request });
        }
        peer.unacknowledged.insert(number, request);
        self.transmit(to, number, 0);
    }

    /// Sends the message, unless it has been acknowledged, and sets the timer for the next try.
    pub fn transmit(&mut self, to: u32, number: u32, tries: u32) {
        let Some(&request) = self.kept.link.peers.get(&to).and_then(|peer| peer.unacknowledged.get(&number))
        else {
            return;
        };
        self.send(to, Message::Data { number, request });
        if self.node.slip == Slip::GivesUpAfter(tries) {
            return;
        }
        let doubled = Wait::Exactly(2f64.powi(tries.min(900) as i32));
        let (wait, counts) = match self.node.resend {
            Resend::Every(ticks) => (Wait::Exactly(ticks), matches!(self.node.slip, Slip::GivesUpAfter(_))),
            Resend::Random => (Wait::Between(1.0, 20.0), false),
            Resend::Lopsided if self.me < to => (Wait::Exactly(1.0), true),
            Resend::Doubling | Resend::Lopsided => (doubled, true),
        };
        self.set_timer(wait, Message::Resend { to, number, tries: tries + u32::from(counts) });
    }

    /// The timers are gone after a crash.
    pub fn transmit_first(&mut self, most: usize) {
        let peers = self.kept.link.peers.iter();
        let waiting: Vec<_> = peers
            .flat_map(|(&to, peer)| peer.unacknowledged.keys().map(move |&number| (to, number)))
            .collect();
        for (to, number) in waiting.into_iter().take(most) {
            self.transmit(to, number, 0);
        }
    }

    pub fn take_acknowledgement(&mut self, from: u32, number: u32) {
        self.kept.link.peers.entry(from).or_default().unacknowledged.remove(&number);
    }

    /// Acknowledges a message. Returns whether it is new.
    pub fn take_data(&mut self, from: u32, number: u32) -> bool {
        if let Slip::RemembersPartners(most) = self.node.slip {
            let others = self.kept.link.peers.iter_mut().filter(|(peer, _)| **peer != from);
            others.rev().skip(most).for_each(|(_, peer)| peer.received_up_to = 0);
        }
        self.send(from, Message::Ack { number });
        let peer = self.kept.link.peers.entry(from).or_default();
        if (1..=peer.received_up_to).contains(&number) || peer.received.contains(&number) {
            return false;
        }
        if matches!(self.node.slip, Slip::HasAWindowOf(size) if number > peer.received_up_to + size) {
            return false;
        }
        peer.received.push(number);
        if let Slip::RemembersOnly(count) = self.node.slip {
            peer.received.drain(..peer.received.len().saturating_sub(count));
        } else {
            while let Some(place) = peer.received.iter().position(|&it| it == peer.received_up_to + 1) {
                peer.received_up_to = peer.received.remove(place);
            }
        }
        true
    }

    /// What a crash does to a node that keeps this in its memory.
    pub fn forget_what_was_received(&mut self) {
        for peer in self.kept.link.peers.values_mut() {
            (peer.received_up_to, peer.received) = (0, Vec::new());
        }
    }
}
