//! The four exercises.

use std::fmt;

/// What can go wrong around a node. Each stage breaks the simplest answer to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// Each message arrives once, in any order. A step waits until its nodes' earlier steps are done.
    Handshake,
    /// A message may also arrive again, however late.
    Repeats,
    /// A message may also be lost, but not for ever.
    Loss,
    /// The network is as in the first stage, and the scheduler does not wait.
    Overlap,
}

impl Stage {
    /// All four, in order.
    pub const ALL: [Self; 4] = [Self::Handshake, Self::Repeats, Self::Loss, Self::Overlap];
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Handshake => "handshake",
            Self::Repeats => "repeats",
            Self::Loss => "loss",
            Self::Overlap => "overlap",
        })
    }
}
