//! Every message that a run may send: the five of the handshake, and those that `skip` and crashes add.

use crate::actors::{Actor, Addressed, Message, Permit, Seen};
use crate::model::{Encounter, NodeId, Step};
use crate::storage::{Notice, NoticeResult};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AnyMessage {
    Handshake(Message),
    /// Observer → scheduler, in place of Seen under `skip`: "Introduce this step. It is the next with an effect."
    NextStep(SeenSoFar, Encounter),
    /// Observer → scheduler, in place of Seen during a crash: "Send this notice, and introduce nothing."
    NextNotice(SeenSoFar, Notice),
    /// Scheduler → any node: "You crash now, or your neighbour has. No handshake is open."
    Notice(Notice),
    /// That node → observer: "This is what the notice did to me."
    Noted(NoticeResult),
    /// Scheduler → observer: "This step draws a node that has crashed, so it has no handshake."
    Missed(Encounter),
}

/// A [`Seen`] without its permit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SeenSoFar {
    pub through: Step,
    pub sequence_number: u64,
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

impl AnyMessage {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Handshake(Message::Introduce(..)) => Kind::Introduce,
            Self::Handshake(Message::Offer(..)) => Kind::Offer,
            Self::Handshake(Message::Answer(_)) => Kind::Answer,
            Self::Handshake(Message::Report(_)) => Kind::Report,
            Self::Handshake(Message::Seen(_)) | Self::NextStep(..) | Self::NextNotice(..) => Kind::Seen,
            Self::Notice(_) => Kind::Notice,
            Self::Noted(_) => Kind::Noted,
            Self::Missed(_) => Kind::Missed,
        }
    }

    /// What the core's scheduler is to make of it, if it comes from the observer.
    pub fn seen(&self) -> Option<Seen> {
        let (SeenSoFar { through, sequence_number }, last_permitted) = match *self {
            Self::Handshake(Message::Seen(seen)) => return Some(seen),
            Self::NextStep(so_far, encounter) => (so_far, encounter.step),
            Self::NextNotice(so_far, _) => (so_far, so_far.through),
            _ => return None,
        };
        Some(Seen { through, sequence_number, permit: Permit::UpTo(last_permitted) })
    }

    /// The two nodes that it is about, if it is about a meeting.
    pub fn encounter(&self) -> Option<Encounter> {
        match *self {
            Self::Handshake(Message::Introduce(encounter, _) | Message::Offer(encounter, ..))
            | Self::Missed(encounter) => Some(encounter),
            Self::Handshake(Message::Answer(interaction) | Message::Report(interaction)) => {
                Some(interaction.encounter)
            }
            _ => None,
        }
    }

    /// The nodes that send it, receive it or are named in it.
    pub fn nodes(&self) -> Vec<NodeId> {
        match self {
            Self::Handshake(Message::Report(interaction)) => vec![interaction.encounter.u],
            Self::Notice(notice) | Self::Noted(NoticeResult { notice, .. }) => {
                vec![notice.node, notice.crashed]
            }
            _ => self.encounter().into_iter().flat_map(|it| [it.u, it.v]).collect(),
        }
    }

    /// Whether the scheduler begins something with it: a step, or a part of a crash.
    pub fn is_opening(&self) -> bool {
        self.sender() == Actor::Scheduler
    }
}

impl Addressed for AnyMessage {
    fn sender(&self) -> Actor {
        match self {
            Self::Handshake(message) => message.sender(),
            Self::NextStep(..) | Self::NextNotice(..) => Actor::Observer,
            Self::Notice(_) | Self::Missed(_) => Actor::Scheduler,
            Self::Noted(result) => Actor::Node(result.notice.node),
        }
    }

    #[inline(always)]
    fn recipient(&self) -> Actor {
        match self {
            Self::Handshake(message) => message.recipient(),
            Self::NextStep(..) | Self::NextNotice(..) => Actor::Scheduler,
            Self::Notice(notice) => Actor::Node(notice.node),
            Self::Noted(_) | Self::Missed(_) => Actor::Observer,
        }
    }

    /// The messages of a crash follow the last step that was taken, and so count as part of that step.
    fn step(&self) -> Step {
        match self {
            Self::Handshake(message) => message.step(),
            Self::NextStep(so_far, _) | Self::NextNotice(so_far, _) => so_far.through,
            Self::Notice(notice) | Self::Noted(NoticeResult { notice, .. }) => notice.step.previous(),
            Self::Missed(encounter) => encounter.step,
        }
    }
}
