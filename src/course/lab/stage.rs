//! The exercises, and what may go wrong in each.

use std::fmt;

/// What can go wrong around a node. Each stage breaks the simplest answer to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
    /// Repeats, loss and overlap at once.
    Together,
    /// All of that, and a node may crash between two events. It always comes back.
    Restart,
}

impl Stage {
    /// The four stages of `netknit lab all`, in order.
    pub const ALL: [Self; 4] = [Self::Handshake, Self::Repeats, Self::Loss, Self::Overlap];

    /// Those four, and then the harder ones.
    pub fn every() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().chain([Self::Together, Self::Restart])
    }

    /// As it is typed and printed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Handshake => "handshake",
            Self::Repeats => "repeats",
            Self::Loss => "loss",
            Self::Overlap => "overlap",
            Self::Together => "together",
            Self::Restart => "restart",
        }
    }

    pub(super) fn has_repeats(self) -> bool {
        self == Self::Repeats || self.has_loss()
    }

    pub(super) fn has_loss(self) -> bool {
        matches!(self, Self::Loss | Self::Together | Self::Restart)
    }

    pub(super) fn has_overlap(self) -> bool {
        matches!(self, Self::Overlap | Self::Together | Self::Restart)
    }

    pub(super) fn has_crashes(self) -> bool {
        self == Self::Restart
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
