//! Everything that the actors say to each other.
//!
//! ```text
//! scheduler        u              v           observer
//!     │─Introduce─▶│              │              │
//!     │            │────Offer────▶│ δ, edge map  │
//!     │            │◀───Answer────│              │
//!     │            │───────────Report───────────▶│
//!     │◀───────────────────Seen──────────────────│
//! ```

use std::fmt;

use crate::model::{Encounter, Interaction, NodeId, StateId, Step};
use crate::protocol::Protocol;

/// What a node can find in its mailbox. The ids in it are addresses only: δ never sees one.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Letter {
    /// Scheduler → u: meet v. Neither of you is in another handshake.
    Introduce(Encounter),
    /// u → v: this is my state, and it will not change before you answer.
    Offer(Encounter, StateId),
    /// v → u: this is what δ gave. My state and our edge are already written.
    Answer(Interaction),
}

/// Observer → scheduler: how far the run has got, and how far it may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen {
    /// Every handshake up to this step is over, so its two nodes are free.
    pub through: Step,
    /// Introduce no step past this one: the run may end there. Step 0 means that it has.
    pub horizon: Step,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Message {
    Letter(Letter),
    /// u → observer: the handshake is over, and both of us hold our new states.
    Report(Interaction),
    Seen(Seen),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Actor {
    Scheduler,
    Node(NodeId),
    Observer,
}

/// The kinds of message, in the order in which a handshake sends them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Introduce,
    Offer,
    Answer,
    Report,
    Seen,
}

impl Letter {
    pub fn recipient(&self) -> NodeId {
        match self {
            Self::Introduce(encounter) | Self::Answer(Interaction { encounter, .. }) => encounter.u,
            Self::Offer(encounter, _) => encounter.v,
        }
    }
}

impl Message {
    /// Its kind and step, which no other message of the run shares.
    pub fn key(&self) -> (Kind, Step) {
        match *self {
            Self::Letter(Letter::Introduce(encounter)) => (Kind::Introduce, encounter.step),
            Self::Letter(Letter::Offer(encounter, _)) => (Kind::Offer, encounter.step),
            Self::Letter(Letter::Answer(interaction)) => (Kind::Answer, interaction.encounter.step),
            Self::Report(interaction) => (Kind::Report, interaction.encounter.step),
            Self::Seen(seen) => (Kind::Seen, seen.through),
        }
    }

    /// Sender and receiver.
    pub fn route(&self) -> (Actor, Actor) {
        use Actor::{Node, Observer, Scheduler};
        match *self {
            Self::Letter(Letter::Introduce(encounter)) => (Scheduler, Node(encounter.u)),
            Self::Letter(Letter::Offer(encounter, _)) => (Node(encounter.u), Node(encounter.v)),
            Self::Letter(Letter::Answer(Interaction { encounter, .. })) => {
                (Node(encounter.v), Node(encounter.u))
            }
            Self::Report(interaction) => (Node(interaction.encounter.u), Observer),
            Self::Seen(_) => (Observer, Scheduler),
        }
    }

    /// The nodes that send it, receive it or are named in it.
    pub fn nodes(&self) -> Vec<NodeId> {
        match *self {
            Self::Letter(Letter::Introduce(encounter) | Letter::Offer(encounter, _)) => {
                vec![encounter.u, encounter.v]
            }
            Self::Letter(Letter::Answer(Interaction { encounter, .. })) => vec![encounter.u, encounter.v],
            Self::Report(interaction) => vec![interaction.encounter.u],
            Self::Seen(_) => Vec::new(),
        }
    }

    /// Its kind and contents in words.
    pub fn describe(&self, protocol: &Protocol) -> String {
        match *self {
            Self::Letter(Letter::Introduce(encounter)) => format!("Introduce node {}", encounter.v),
            Self::Letter(Letter::Offer(_, state)) => format!("Offer {}", protocol.state_name(state)),
            Self::Letter(Letter::Answer(it)) => format!("Answer {}", protocol.state_name(it.after.a)),
            Self::Report(it) if it.is_effective() => format!("Report {}", protocol.show(it.after)),
            Self::Report(_) => "Report no change".into(),
            Self::Seen(Seen { horizon: Step(0), .. }) => "Seen, and stop".into(),
            Self::Seen(_) => "Seen".into(),
        }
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
