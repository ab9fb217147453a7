//! The model: states, δ as a table, configurations and output graphs. No I/O and no tokio.

use std::fmt;

/// A node, numbered from 0. Only the scheduler and the observer use these numbers: δ never sees one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[repr(transparent)]
pub struct NodeId(pub u32);

/// A state of one protocol. [`Protocol::state_name`](crate::Protocol::state_name) gives its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u16);

/// The number of a step. Steps count from 1; step 0 is the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Step(pub u64);

/// The state of the edge between two nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Edge {
    /// State 0: no connection.
    Inactive,
    /// State 1: a connection.
    Active,
}

/// One side of a rule: two node states and the edge between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Triple {
    /// The state of the first node of the pair.
    pub a: StateId,
    /// The state of the second node.
    pub b: StateId,
    /// The edge between them.
    pub edge: Edge,
}

/// Who meets whom at which step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encounter {
    /// When they meet.
    pub step: Step,
    /// The first node of the ordered pair, which opens the handshake.
    pub u: NodeId,
    /// The second node, which applies δ.
    pub v: NodeId,
}

/// An encounter and what δ made of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Interaction {
    /// Who met, and when.
    pub encounter: Encounter,
    /// The states of `u` and `v` and their edge as they met.
    pub before: Triple,
    /// The same three as they parted.
    pub after: Triple,
}

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Step {
    pub(crate) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub(crate) fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}

impl StateId {
    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

impl Edge {
    pub(crate) const BOTH: [Self; 2] = [Self::Inactive, Self::Active];

    pub(crate) fn active_if(active: bool) -> Self {
        if active { Self::Active } else { Self::Inactive }
    }

    /// Whether the two nodes are connected.
    pub fn is_active(self) -> bool {
        self == Self::Active
    }
}

impl Triple {
    /// The same meeting, seen from the other node.
    pub(crate) fn mirrored(self) -> Self {
        Self { a: self.b, b: self.a, edge: self.edge }
    }
}

impl Interaction {
    /// Whether a state or the edge changed.
    pub fn is_effective(&self) -> bool {
        self.before != self.after
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Edge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (*self as u8).fmt(f)
    }
}
