//! The layer that puts actors, messages and packets into words, for logs and charts.

use std::fmt;

use super::{AnyMessage, Event, Happening, Packet};
use crate::actors::{Actor, Message, Permit, Seen};
use crate::input::protocol::Protocol;
use crate::model::Encounter;

impl Actor {
    /// "node 3", "the scheduler" or "the observer".
    pub(crate) fn with_article(self) -> String {
        if matches!(self, Self::Node(_)) { self.to_string() } else { format!("the {self}") }
    }
}

impl fmt::Display for Actor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scheduler => f.write_str("scheduler"),
            Self::Node(node) => write!(f, "node {node}"),
            Self::Observer => f.write_str("observer"),
        }
    }
}

impl AnyMessage {
    /// Its kind and contents in words.
    pub fn describe(&self, protocol: &Protocol) -> String {
        match *self {
            Self::Handshake(message) => describe_handshake(message, protocol),
            Self::NextStep(..) => "Seen".into(),
            Self::NextNotice(_, notice) => format!("Seen, and tell node {}", notice.node),
            Self::Notice(notice) if notice.is_fatal() => "Notice: you crash".into(),
            Self::Notice(notice) => format!("Notice: {} has crashed", notice.crashed),
            Self::Noted(result) => format!("Noted {}", protocol.state_name(result.after)),
            Self::Missed(Encounter { u, v, .. }) => format!("Missed {u} and {v}"),
        }
    }
}

fn describe_handshake(message: Message, protocol: &Protocol) -> String {
    match message {
        Message::Introduce(encounter, _) => format!("Introduce node {}", encounter.v),
        Message::Offer(.., state) => format!("Offer {}", protocol.state_name(state)),
        Message::Answer(answer) => format!("Answer {}", protocol.state_name(answer.after.a)),
        Message::Report(report) if report.is_effective() => format!("Report {}", protocol.show(report.after)),
        Message::Report(_) => "Report no change".into(),
        Message::Seen(Seen { permit: Permit::Stop, .. }) => "Seen, and stop".into(),
        Message::Seen(_) => "Seen".into(),
    }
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
}

impl Event {
    /// From the outside: "step 3: node 0 → node 2: Offer L_0, lost".
    pub fn sentence(&self, protocol: &Protocol) -> String {
        let what = match self.what {
            Happening::Sent => "",
            Happening::Resent => ", sent again after a timeout",
            Happening::Repeated => ", repeated by the network",
            Happening::Arrived => ", arrives",
            Happening::Discarded => ", arrives again and is dropped",
            Happening::Lost => ", lost",
        };
        let (from, to) = (self.packet.sender(), self.packet.recipient());
        format!("step {}: {from} → {to}: {}{what}", self.step(), self.packet.describe(protocol))
    }

    /// As its actor would tell it: "step 3: sends to node 2: Offer L_0".
    pub fn describe(&self, protocol: &Protocol) -> String {
        let (from, to) = (self.packet.sender(), self.packet.recipient());
        let what = match self.what {
            Happening::Sent => format!("sends to {to}"),
            Happening::Resent => format!("resends to {to}"),
            Happening::Repeated => format!("repeated on the way to {to}"),
            Happening::Arrived => format!("receives from {from}"),
            Happening::Discarded => format!("drops a repeat from {from}"),
            Happening::Lost => format!("lost on the way to {to}"),
        };
        format!("step {}: {what}: {}", self.step(), self.packet.describe(protocol))
    }
}
