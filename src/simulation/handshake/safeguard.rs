//! The four things that keep the actors faithful to the model, each of which can be taken away.

use std::fmt;

/// One thing that keeps the actors faithful to the model.
///
/// [`SimulationBuilder::without`](crate::SimulationBuilder::without) takes one away, to show what it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Safeguard {
    /// The link sends a message again until it is acknowledged.
    Retries,
    /// The link drops a message that it has already handed over.
    Dedup,
    /// The scheduler holds a step back until both of its nodes are free.
    Waiting,
    /// The observer puts the reports back in step order.
    Ordering,
}

impl Safeguard {
    /// All four.
    pub const ALL: [Self; 4] = [Self::Retries, Self::Dedup, Self::Waiting, Self::Ordering];

    /// "retries", "dedup", "waiting" or "ordering".
    pub fn name(self) -> &'static str {
        match self {
            Self::Retries => "retries",
            Self::Dedup => "dedup",
            Self::Waiting => "waiting",
            Self::Ordering => "ordering",
        }
    }

    /// What happens without it, such as "a lost message stalls the run".
    pub fn consequence(self) -> &'static str {
        match self {
            Self::Retries => "a lost message stalls the run",
            Self::Dedup => "a repeated message is acted on twice",
            Self::Waiting => "the scheduler introduces a node that is still in a handshake",
            Self::Ordering => "the observer takes reports as they arrive",
        }
    }
}

impl fmt::Display for Safeguard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Which safeguards are in place. By default all are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Safeguards {
    is_removed: [bool; Safeguard::ALL.len()],
}

impl Safeguards {
    pub fn without(mut self, safeguard: Safeguard) -> Self {
        self.is_removed[safeguard as usize] = true;
        self
    }

    pub fn with(mut self, safeguard: Safeguard) -> Self {
        self.is_removed[safeguard as usize] = false;
        self
    }

    pub fn has(self, safeguard: Safeguard) -> bool {
        !self.is_removed[safeguard as usize]
    }

    pub fn has_all(self) -> bool {
        self == Self::default()
    }

    pub fn removed(self) -> Vec<Safeguard> {
        Safeguard::ALL.into_iter().filter(|&safeguard| !self.has(safeguard)).collect()
    }
}
