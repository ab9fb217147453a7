//! The record of a run: each message, and what became of it.

use std::rc::Rc;

use super::case::MessageId;
use super::time::Time;
use super::wire::{Held, Json, Reply};

/// A message or a timer, with what the lab knows about it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Letter {
    pub id: MessageId,
    /// `None` for the scheduler.
    pub from: Option<u32>,
    pub to: u32,
    pub message: Json,
    pub way: Way,
    /// The place in the run's history of the entry that sent it.
    pub sent_at: usize,
}

/// How a letter reaches its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Prompt,
    Delayed,
    Copy,
    Timer,
    /// The scheduler's message to a node that has crashed, with which it comes back.
    Restart,
}

impl Letter {
    /// Only such a message is ever lost or repeated.
    pub fn is_between_nodes(&self) -> bool {
        self.from.is_some_and(|from| from != self.to)
    }

    /// Whether a node could not tell the two apart.
    pub fn looks_like(&self, other: &Self) -> bool {
        (self.from, self.to, self.message) == (other.from, other.to, other.message)
    }
}

/// One thing that happened to a letter.
#[derive(Clone)]
pub(crate) struct Entry {
    pub time: Time,
    /// Just before this, the lab skipped a stretch in which the run was only waiting.
    pub follows_a_skip: bool,
    pub letter: Letter,
    pub fate: Fate,
    /// The lines that the node printed meanwhile.
    pub printed: Option<Json>,
}

#[derive(Clone)]
pub(crate) enum Fate {
    /// The scheduler sends this `introduce`.
    Introduced,
    /// There is no reply if the program broke down.
    Handled {
        before: Held,
        reply: Option<Rc<Reply>>,
    },
    Lost,
    /// It arrived while its node was down.
    Missed,
    /// The node crashes, and this `restart` sets out.
    Crashed,
}

impl Entry {
    pub fn is_handled(&self) -> bool {
        matches!(self.fate, Fate::Handled { .. })
    }

    /// Whether the same node, holding the same, got the same message.
    pub fn is_like(&self, other: &Self) -> bool {
        match (&self.fate, &other.fate) {
            (Fate::Handled { before, .. }, Fate::Handled { before: other_before, .. }) => {
                before == other_before
                    && self.letter.looks_like(&other.letter)
                    && self.letter.way == other.letter.way
            }
            _ => false,
        }
    }

    pub fn reply(&self) -> Option<&Reply> {
        if let Fate::Handled { reply, .. } = &self.fate { reply.as_deref() } else { None }
    }
}
