//! What the observer found.

use std::fmt;

/// What is known about a run when it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved: no pair has an effective rule.
    Silent,
    /// Proved: states may go on changing, but the output graph never will.
    OutputStable,
    /// A limit or an interrupt came first.
    Undecided,
}

impl Verdict {
    pub(crate) const ALL: [Self; 3] = [Self::Silent, Self::OutputStable, Self::Undecided];

    /// "silent", "output-stable" or "undecided".
    pub fn name(self) -> &'static str {
        match self {
            Self::Silent => "silent",
            Self::OutputStable => "output-stable",
            Self::Undecided => "undecided",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Findings {
    pub verdict: Verdict,
    /// The step at which the verdict holds.
    pub steps: u64,
    pub running_time: u64,
    pub effective_steps: u64,
    pub digest: u64,
    pub interrupted: bool,
}
