//! What can be wrong with a node.

use serde::Serialize;

use super::program::{Breakdown, Cause};

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MistakeKind {
    /// A step was said to be done, and was not the model's.
    WrongStep,
    /// A state or an edge changed, other than in a step.
    OutsideAStep,
    /// No order of the steps gives the outcome.
    NoOrder,
    /// A step is never done, and nothing more happens.
    Stall,
    /// The network does not fall quiet: it goes round for ever, it is flooded, or the budget of events ran out.
    Restless,
    /// One event got two different replies.
    NotAFunction,
    /// The program gave no reply, or one that is not in the wire format.
    Program,
    /// The stage could not be finished in the time allowed. The node may be right or wrong.
    OutOfTime,
}

impl MistakeKind {
    /// Whether one run shows it, so that there is a case to shrink and a story to tell.
    pub(super) fn has_a_story(self) -> bool {
        !matches!(self, Self::NotAFunction | Self::OutOfTime)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mistake {
    pub kind: MistakeKind,
    pub text: String,
    pub detail: Detail,
}

/// What a story needs to know about a mistake. Places are those of the run's history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    None,
    /// All from this place on repeats for ever.
    Loop {
        from: usize,
    },
    /// From this place on nothing was achieved.
    OutOfBudget {
        from: usize,
    },
    Flood,
    ReplyTooLarge,
    ReplyTooLate,
    /// A step should have switched this edge off, and it is still on.
    EdgeLeftOn {
        u: u32,
        v: u32,
    },
}

impl Mistake {
    pub fn new(kind: MistakeKind, text: String) -> Self {
        Self { kind, text, detail: Detail::None }
    }

    pub fn with(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }

    pub fn of_breakdown(breakdown: Breakdown) -> Self {
        let (kind, detail) = match breakdown.cause {
            Cause::OutOfTime => (MistakeKind::OutOfTime, Detail::None),
            Cause::TooLarge => (MistakeKind::Program, Detail::ReplyTooLarge),
            Cause::Program if breakdown.is_slow => (MistakeKind::Program, Detail::ReplyTooLate),
            Cause::Program => (MistakeKind::Program, Detail::None),
        };
        Self::new(kind, breakdown.text).with(detail)
    }

    /// Whether it is about how the run went, and not about one reply.
    pub fn may_depend_on_timing(&self) -> bool {
        use MistakeKind::{NoOrder, OutsideAStep, Restless, Stall, WrongStep};
        matches!(self.kind, WrongStep | OutsideAStep | NoOrder | Stall | Restless)
    }

    /// The limit of size that it is about, if it is about one.
    pub fn limit_of_size(&self) -> Option<Obstacle> {
        match self.detail {
            Detail::Flood => Some(Obstacle::TooManyOnTheirWay),
            Detail::ReplyTooLarge => Some(Obstacle::ReplyTooLarge),
            _ => None,
        }
    }

    pub fn is_about_the_budget(&self) -> bool {
        matches!(self.detail, Detail::OutOfBudget { .. })
    }
}

/// Why a run did not come to a good end.
pub(super) enum Stopped {
    /// The first mistake ends a run.
    Mistake(Mistake),
    /// The run says nothing about the node.
    CutShort(Obstacle),
}

/// What kept the lab from judging a run.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    TooManyEvents,
    TooManyOnTheirWay,
    ReplyTooLarge,
    TooManyOrders,
    NoMoreReplies,
    TimersUsedUpADelay,
}

impl Obstacle {
    /// What follows "a run of 40 steps".
    pub fn describe(self) -> &'static str {
        match self {
            Self::TooManyEvents => "had too many events",
            Self::TooManyOnTheirWay => "had too many messages and timers on their way",
            Self::ReplyTooLarge => "had a reply or a memory that was too large",
            Self::TooManyOrders => "had too many possible orders of its steps to try",
            Self::NoMoreReplies => "got no more replies from the program",
            Self::TimersUsedUpADelay => "had so many timers in a long delay that few retries were tested",
        }
    }
}

impl From<Mistake> for Stopped {
    fn from(mistake: Mistake) -> Self {
        Self::Mistake(mistake)
    }
}
