//! A crash, as the nodes see it: one node ends, and each of its neighbours loses an edge.

use crate::model::{Interaction, NodeId, StateId, Step};

/// One node's part in a crash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Notice {
    /// The crash comes just before this step.
    pub step: Step,
    pub node: NodeId,
    /// The node that crashes: this one, or one to which it has an active edge.
    pub crashed: NodeId,
}

/// What a notice did to its node's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NoticeResult {
    pub notice: Notice,
    pub before: StateId,
    pub after: StateId,
}

/// Anything that changes a configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Change {
    Meeting(Interaction),
    Crash(NoticeResult),
}

impl Notice {
    /// Whether it is the node itself that crashes.
    pub fn is_fatal(&self) -> bool {
        self.node == self.crashed
    }
}

impl Change {
    pub fn step(&self) -> Step {
        match self {
            Self::Meeting(interaction) => interaction.encounter.step,
            Self::Crash(result) => result.notice.step,
        }
    }

    /// Orders changes as a run has them: a crash comes before the meeting of its step.
    pub fn place(&self) -> (Step, bool) {
        (self.step(), matches!(self, Self::Meeting(_)))
    }

    /// The two nodes that it is about. For the end of a node, both are that node.
    pub fn nodes(&self) -> [NodeId; 2] {
        match self {
            Self::Meeting(interaction) => [interaction.encounter.u, interaction.encounter.v],
            Self::Crash(result) => [result.notice.node, result.notice.crashed],
        }
    }

    pub fn moves_an_edge(&self) -> bool {
        match self {
            Self::Meeting(interaction) => interaction.before.edge != interaction.after.edge,
            Self::Crash(result) => !result.notice.is_fatal(),
        }
    }

    pub fn is_effective(&self) -> bool {
        match self {
            Self::Meeting(interaction) => interaction.is_effective(),
            Self::Crash(_) => true,
        }
    }
}
