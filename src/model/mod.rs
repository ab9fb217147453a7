//! The model of network constructors. This folder and [`actors`](crate::actors) are the core of netknit.
//!
//! There are n nodes. Each holds one state from a finite set, and between every two of them is an edge, which
//! is either inactive or active. The states of all nodes and edges together are a *configuration*.
//!
//! Time passes in *steps*. At each step a scheduler picks two nodes at random, and they meet. A *transition
//! function*, written δ, looks at their two states and at the edge between them, and gives all three a new value:
//!
//! ```text
//! δ(a, b, edge) = (a′, b′, edge′)
//! ```
//!
//! For example, every node starts as `single`, and δ has one rule:
//!
//! ```text
//! δ(single, single, inactive) = (paired, paired, active)
//! ```
//!
//! In every other case δ changes nothing. The active edges end up as a matching that leaves at most one node out,
//! and we say that the protocol has *constructed* that network. This needs a *fair* scheduler: whatever stays possible
//! for ever must happen in the end. A random scheduler is fair with probability 1.
//!
//! Two things make the model hard to program in. The nodes are *anonymous*: δ is never told which nodes have
//! met. And they are *finite*: a node cannot count to n, or keep a list of its neighbours. So no node can tell that
//! the network is finished. Only someone who sees the whole configuration can, and we call that someone the *judge*.
//!
//! This file gives each of those words a type. Then read [`uniform`], which picks the pairs, and [`execution`],
//! which is the whole model as one loop.

pub(crate) mod execution;
pub(crate) mod uniform;

pub(crate) use execution::{ConfigurationStore, Judge, Schedule};
pub use uniform::Uniform;

use std::fmt;

/// δ, the transition function of a protocol.
///
/// Anonymity is a matter of this signature: a [`Triple`] has no [`NodeId`] in it, so δ cannot depend on who meets.
pub(crate) trait TransitionFunction {
    /// What becomes of two states and their edge. If no rule applies, the result is `before`.
    ///
    /// Some protocols have rules with probabilities, which choose among several results. Only such a rule calls
    /// `toss_coin`. The coin comes from outside, so that the same seed always gives the same run.
    fn delta(&self, before: Triple, toss_coin: impl FnOnce() -> Coin) -> Triple;
}

/// A node, numbered from 0. The number is only an address: δ never sees it, and no node stores it.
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

/// A random number that is at least 0 and less than 1. It chooses among the results of a rule with probabilities.
///
/// It is kept as the bits of an `f64`, so that messages that carry a coin can be compared and hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Coin(u64);

impl Coin {
    pub const fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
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
    /// Whether a state or the edge changed. A step that changes nothing is called *idle*.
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
