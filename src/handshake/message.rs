//! Everything that the actors say to each other.

use std::fmt;

use crate::model::{Encounter, Interaction, NodeId, StateId, Step};
use crate::protocol::Protocol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Message {
    /// To a node.
    Letter(Letter),
    /// u → observer: the handshake is over, and both of us hold our new states.
    Report(Interaction),
    /// Observer → scheduler.
    Seen(Seen),
}

/// What a node can receive. The ids in it are addresses only: δ never sees one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Letter {
    /// Scheduler → u: meet v. Neither of you is in another handshake.
    Introduce(Encounter),
    /// u → v: this is my state, and it will not change before you answer.
    Offer(Encounter, StateId),
    /// v → u: this is what δ gave. My state and our edge are already written.
    Answer(Interaction),
}

/// How far the run has got, and how far it may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Seen {
    /// Every handshake up to this step is over, so its two nodes are free.
    pub through: Step,
    pub permit: Permit,
}

/// What the scheduler may introduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Permit {
    /// The steps of its schedule, up to this one. The run may end there.
    UpTo(Step),
    /// Under `skip`: this step alone. It is the next with an effect, which takes the states to know.
    Only(Encounter),
    /// Nothing more: the run is over.
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Actor {
    Scheduler,
    Node(NodeId),
    Observer,
}

/// The kinds of message, in the order in which a handshake sends them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Kind {
    Introduce,
    Offer,
    Answer,
    Report,
    Seen,
}

impl Letter {
    pub fn encounter(&self) -> Encounter {
        match *self {
            Self::Introduce(encounter) | Self::Offer(encounter, _) => encounter,
            Self::Answer(interaction) => interaction.encounter,
        }
    }

    pub fn recipient(&self) -> NodeId {
        match self {
            Self::Introduce(_) | Self::Answer(_) => self.encounter().u,
            Self::Offer(..) => self.encounter().v,
        }
    }
}

impl Message {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Letter(Letter::Introduce(_)) => Kind::Introduce,
            Self::Letter(Letter::Offer(..)) => Kind::Offer,
            Self::Letter(Letter::Answer(_)) => Kind::Answer,
            Self::Report(_) => Kind::Report,
            Self::Seen(_) => Kind::Seen,
        }
    }

    /// The step that it is about.
    pub fn step(&self) -> Step {
        match self {
            Self::Letter(letter) => letter.encounter().step,
            Self::Report(interaction) => interaction.encounter.step,
            Self::Seen(seen) => seen.through,
        }
    }

    pub fn sender(&self) -> Actor {
        match self {
            Self::Letter(Letter::Introduce(_)) => Actor::Scheduler,
            Self::Letter(Letter::Offer(encounter, _)) => Actor::Node(encounter.u),
            Self::Letter(Letter::Answer(interaction)) => Actor::Node(interaction.encounter.v),
            Self::Report(interaction) => Actor::Node(interaction.encounter.u),
            Self::Seen(_) => Actor::Observer,
        }
    }

    pub fn recipient(&self) -> Actor {
        match self {
            Self::Letter(letter) => Actor::Node(letter.recipient()),
            Self::Report(_) => Actor::Observer,
            Self::Seen(_) => Actor::Scheduler,
        }
    }

    /// The nodes that send it, receive it or are named in it.
    pub fn nodes(&self) -> Vec<NodeId> {
        match self {
            Self::Letter(letter) => vec![letter.encounter().u, letter.encounter().v],
            Self::Report(interaction) => vec![interaction.encounter.u],
            Self::Seen(_) => Vec::new(),
        }
    }

    /// Its kind and contents in words.
    pub fn describe(&self, protocol: &Protocol) -> String {
        match *self {
            Self::Letter(Letter::Introduce(encounter)) => format!("Introduce node {}", encounter.v),
            Self::Letter(Letter::Offer(_, state)) => format!("Offer {}", protocol.state_name(state)),
            Self::Letter(Letter::Answer(answer)) => format!("Answer {}", protocol.state_name(answer.after.a)),
            Self::Report(report) if report.is_effective() => {
                format!("Report {}", protocol.show(report.after))
            }
            Self::Report(_) => "Report no change".into(),
            Self::Seen(Seen { permit: Permit::Stop, .. }) => "Seen, and stop".into(),
            Self::Seen(_) => "Seen".into(),
        }
    }
}

impl Actor {
    /// "node 3", "the scheduler" or "the observer".
    pub fn with_article(self) -> String {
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
