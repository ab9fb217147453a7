//! The five messages of a handshake, and what each of them promises.
//!
//! The messages name nodes, although the nodes of the model are anonymous. Those numbers are addresses, like the
//! ones on an envelope. A node copies them into its reply, but δ never sees them and no node remembers them.

use crate::model::{Coin, Encounter, Interaction, NodeId, StateId, Step};

/// One step sends these in this order. u is the first node of the pair, and v is the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u64)] // Eight whole bytes for the kind make a message quick to copy.
pub(crate) enum Message {
    /// Scheduler → u: "Meet v. Neither of you is in another handshake."
    ///
    /// The coin is for a rule with probabilities. The scheduler tosses it, so that a node needs no random number
    /// generator, which would be memory beside its finite state.
    Introduce(Encounter, Coin),

    /// u → v: "This is my state, and it will not change before you answer."
    Offer(Encounter, Coin, StateId),

    /// v → u: "This is what δ gave. My own state and our edge are already written."
    Answer(Interaction),

    /// u → observer: "The handshake is over, and both of us hold our new states."
    ///
    /// It has to come from u, which is the last to change. If v reported, the scheduler could introduce u again
    /// while the Answer was still on its way.
    Report(Interaction),

    /// Observer → scheduler: "These steps are over, and you may continue up to this step."
    Seen(Seen),
}

/// How far the run has got, and how far it may go.
///
/// It is a *cumulative acknowledgement*, as in TCP: it covers every step up to `through`, and so says all that an
/// earlier Seen did. One Seen can therefore answer many Reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Seen {
    /// Every handshake up to and including this step is over, so its two nodes are free.
    pub through: Step,
    /// It tells the scheduler which of two Seen messages is the newer, if one has overtaken the other. In this
    /// folder `through` would do that too. But in a run with crashes, the observer has the scheduler tell one neighbour of
    /// a crashed node after another, and so it sends several messages between one step and the next.
    pub sequence_number: u64,
    pub permit: Permit,
}

/// Which steps the scheduler may introduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Permit {
    /// The steps up to and including this one. The judge may want to end the run there, and a step that the nodes
    /// have taken cannot be taken back.
    UpTo(Step),
    /// No more steps: the run is over.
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

/// All that a network has to know about a message in order to carry it.
pub(crate) trait Addressed: Copy {
    fn sender(&self) -> Actor;
    fn recipient(&self) -> Actor;
    /// The step that the message is about.
    fn step(&self) -> Step;
}

impl Addressed for Message {
    fn sender(&self) -> Actor {
        match self {
            Self::Introduce(..) => Actor::Scheduler,
            Self::Offer(encounter, ..) => Actor::Node(encounter.u),
            Self::Answer(interaction) => Actor::Node(interaction.encounter.v),
            Self::Report(interaction) => Actor::Node(interaction.encounter.u),
            Self::Seen(_) => Actor::Observer,
        }
    }

    #[inline(always)]
    fn recipient(&self) -> Actor {
        match self {
            Self::Introduce(encounter, _) => Actor::Node(encounter.u),
            Self::Offer(encounter, ..) => Actor::Node(encounter.v),
            Self::Answer(interaction) => Actor::Node(interaction.encounter.u),
            Self::Report(_) => Actor::Observer,
            Self::Seen(_) => Actor::Scheduler,
        }
    }

    fn step(&self) -> Step {
        match self {
            Self::Introduce(encounter, _) | Self::Offer(encounter, ..) => encounter.step,
            Self::Answer(interaction) | Self::Report(interaction) => interaction.encounter.step,
            Self::Seen(seen) => seen.through,
        }
    }
}
