//! Everything that the actors say to each other.

use std::fmt;

use crate::input::protocol::Protocol;
use crate::model::{Coin, Encounter, Interaction, NodeId, StateId, Step};
use crate::storage::{Notice, NoticeResult};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Message {
    /// To a node.
    Letter(Letter),
    /// u → observer: the handshake is over, and both of us hold our new states.
    Report(Interaction),
    /// Observer → scheduler.
    Seen(Seen),
    /// Node → observer: this is what a notice did to me.
    Noted(NoticeResult),
    /// Scheduler → observer: this step draws a node that has crashed, so it has no handshake.
    Missed(Encounter),
}

/// What a node can receive. The ids in it are addresses only: δ never sees one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u64)] // A whole word for the kind makes a letter quick to copy.
pub(crate) enum Letter {
    /// Scheduler → u: meet v. Neither of you is in another handshake. The coin is for a rule with chances.
    Introduce(Encounter, Coin),
    /// u → v: this is my state, and it will not change before you answer.
    Offer(Encounter, Coin, StateId),
    /// v → u: this is what δ gave. My state and our edge are already written.
    Answer(Interaction),
    /// Scheduler → any node: you crash now, or your neighbour has. No handshake is open.
    Notice(Notice),
}

/// How far the run has got, and how far it may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Seen {
    /// Every handshake up to this step is over, so its two nodes are free.
    pub through: Step,
    /// It counts the observer's words, as a crash takes several at one step.
    pub number: u64,
    pub permit: Permit,
}

/// What the scheduler may introduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Permit {
    /// The steps of its schedule, up to this one. The run may end there.
    UpTo(Step),
    /// Under `skip`: this step alone. It is the next with an effect, which takes the states to know.
    Only(Encounter),
    /// This notice alone. A crash comes between two steps, one notice at a time.
    Tell(Notice),
    /// Nothing more: the run is over.
    Stop,
}

/// Someone who sends and receives messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Actor {
    /// It draws the pairs, and introduces them.
    Scheduler,
    /// It holds one state.
    Node(NodeId),
    /// It puts the steps in order, and decides when the run is over.
    Observer,
}

/// The kinds of message, in the order in which a handshake sends them. Only crashes need the last three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// Scheduler → u: meet v.
    Introduce,
    /// u → v: this is my state.
    Offer,
    /// v → u: this is your new state.
    Answer,
    /// u → observer: the handshake is over.
    Report,
    /// Observer → scheduler: these steps are over.
    Seen,
    /// Scheduler → a node: you crash, or your neighbour has.
    Notice,
    /// That node → observer.
    Noted,
    /// Scheduler → observer: this step draws a node that has crashed.
    Missed,
}

impl Letter {
    pub fn recipient(&self) -> NodeId {
        match self {
            Self::Introduce(encounter, _) => encounter.u,
            Self::Offer(encounter, ..) => encounter.v,
            Self::Answer(interaction) => interaction.encounter.u,
            Self::Notice(notice) => notice.node,
        }
    }
}

impl Message {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Letter(Letter::Introduce(..)) => Kind::Introduce,
            Self::Letter(Letter::Offer(..)) => Kind::Offer,
            Self::Letter(Letter::Answer(_)) => Kind::Answer,
            Self::Report(_) => Kind::Report,
            Self::Seen(_) => Kind::Seen,
            Self::Letter(Letter::Notice(_)) => Kind::Notice,
            Self::Noted(_) => Kind::Noted,
            Self::Missed(_) => Kind::Missed,
        }
    }

    /// The two nodes that it is about, if it is about a meeting.
    pub fn encounter(&self) -> Option<Encounter> {
        match *self {
            Self::Letter(Letter::Introduce(encounter, _) | Letter::Offer(encounter, ..))
            | Self::Missed(encounter) => Some(encounter),
            Self::Letter(Letter::Answer(interaction)) | Self::Report(interaction) => {
                Some(interaction.encounter)
            }
            Self::Letter(Letter::Notice(_)) | Self::Noted(_) | Self::Seen(_) => None,
        }
    }

    /// The step that it is about. The messages of a crash follow the last step that was taken, and so go with that.
    pub fn step(&self) -> Step {
        match *self {
            Self::Letter(Letter::Introduce(encounter, _) | Letter::Offer(encounter, ..))
            | Self::Missed(encounter) => encounter.step,
            Self::Letter(Letter::Answer(interaction)) | Self::Report(interaction) => {
                interaction.encounter.step
            }
            Self::Letter(Letter::Notice(notice)) | Self::Noted(NoticeResult { notice, .. }) => {
                notice.step.previous()
            }
            Self::Seen(seen) => seen.through,
        }
    }

    pub fn sender(&self) -> Actor {
        match self {
            Self::Letter(Letter::Introduce(..) | Letter::Notice(_)) | Self::Missed(_) => Actor::Scheduler,
            Self::Letter(Letter::Offer(encounter, ..)) => Actor::Node(encounter.u),
            Self::Letter(Letter::Answer(interaction)) => Actor::Node(interaction.encounter.v),
            Self::Report(interaction) => Actor::Node(interaction.encounter.u),
            Self::Noted(result) => Actor::Node(result.notice.node),
            Self::Seen(_) => Actor::Observer,
        }
    }

    pub fn recipient(&self) -> Actor {
        match self {
            Self::Letter(letter) => Actor::Node(letter.recipient()),
            Self::Report(_) | Self::Noted(_) | Self::Missed(_) => Actor::Observer,
            Self::Seen(_) => Actor::Scheduler,
        }
    }

    /// The nodes that send it, receive it or are named in it.
    pub fn nodes(&self) -> Vec<NodeId> {
        match self {
            Self::Report(interaction) => vec![interaction.encounter.u],
            Self::Letter(Letter::Notice(notice)) | Self::Noted(NoticeResult { notice, .. }) => {
                vec![notice.node, notice.crashed]
            }
            _ => self.encounter().into_iter().flat_map(|it| [it.u, it.v]).collect(),
        }
    }

    /// Whether the scheduler begins something with it: a step, or a part of a crash.
    pub fn is_opening(&self) -> bool {
        self.sender() == Actor::Scheduler
    }

    /// Its kind and contents in words.
    pub fn describe(&self, protocol: &Protocol) -> String {
        match *self {
            Self::Letter(Letter::Introduce(encounter, _)) => format!("Introduce node {}", encounter.v),
            Self::Letter(Letter::Offer(.., state)) => format!("Offer {}", protocol.state_name(state)),
            Self::Letter(Letter::Answer(answer)) => format!("Answer {}", protocol.state_name(answer.after.a)),
            Self::Report(report) if report.is_effective() => {
                format!("Report {}", protocol.show(report.after))
            }
            Self::Report(_) => "Report no change".into(),
            Self::Seen(Seen { permit: Permit::Stop, .. }) => "Seen, and stop".into(),
            Self::Seen(Seen { permit: Permit::Tell(notice), .. }) => {
                format!("Seen, and tell node {}", notice.node)
            }
            Self::Seen(_) => "Seen".into(),
            Self::Letter(Letter::Notice(notice)) if notice.is_fatal() => "Notice: you crash".into(),
            Self::Letter(Letter::Notice(notice)) => format!("Notice: {} has crashed", notice.crashed),
            Self::Noted(result) => format!("Noted {}", protocol.state_name(result.after)),
            Self::Missed(Encounter { u, v, .. }) => format!("Missed {u} and {v}"),
        }
    }
}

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
