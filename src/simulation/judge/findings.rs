//! What the judge found.

use std::fmt;

use crate::model::{NodeId, Step};
use crate::simulation::scenario::Goal;

/// What is known about a run when it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved: no pair has an effective rule.
    Silent,
    /// Proved: states may go on changing, but the output graph never will.
    OutputStable,
    /// A limit or an interrupt came first, or it was proved that nothing else ever could.
    Undecided,
    /// Proved: all that is left is nodes swapping states, so the counts and the output graph will never change.
    CountsStable,
}

impl Verdict {
    pub(crate) const ALL: [Self; 4] = [Self::Silent, Self::OutputStable, Self::CountsStable, Self::Undecided];

    /// "silent", "output-stable", "counts-stable" or "undecided".
    pub fn name(self) -> &'static str {
        match self {
            Self::Silent => "silent",
            Self::OutputStable => "output-stable",
            Self::CountsStable => "counts-stable",
            Self::Undecided => "undecided",
        }
    }

    /// Whether the number of nodes in each state is proved to be final.
    pub fn has_final_counts(self) -> bool {
        matches!(self, Self::Silent | Self::CountsStable)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How something was proved of a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// By a generous bound on what can still happen.
    Bound,
    Sum,
    /// By a search through this many configurations.
    Search(u64),
    /// Such a search has shown that the goal can never be reached.
    Unreachable(u64),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Proof {
    pub goal: Goal,
    pub reason: Reason,
}

impl Proof {
    pub fn verdict(self) -> Verdict {
        match self {
            Self { reason: Reason::Unreachable(_), .. } => Verdict::Undecided,
            Self { goal: Goal::Counts, .. } => Verdict::CountsStable,
            _ => Verdict::OutputStable,
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let harm = match self.goal {
            Goal::Output => "changes the output graph",
            Goal::Truth => "changes the output graph or the truth of the target",
            Goal::Counts => "does more than swap two states",
        };
        let all = |count| {
            if count == 1 {
                "the one configuration that is".into()
            } else {
                format!("all {count} configurations that are")
            }
        };
        match self.reason {
            Reason::Bound => write!(f, "no rule that {harm} has states that can still meet"),
            Reason::Sum => write!(
                f,
                "every rule that {harm} needs more of a weighted sum of states than there is, and no step raises that sum"
            ),
            Reason::Search(count) => {
                write!(f, "a search of {} still possible found no step that {harm}", all(count))
            }
            Reason::Unreachable(count) => {
                write!(f, "from {} still possible, there is a way to a step that {harm}", all(count))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Findings {
    pub verdict: Verdict,
    /// What stands behind a verdict other than silence, if anything does.
    pub proof: Option<Proof>,
    /// The step of silence, or else the last step that did more than swap two states.
    pub settling_time: u64,
    /// The step at which a condition on the counts last came true, if it is true now.
    pub true_since: Option<u64>,
    /// The step at which the verdict holds.
    pub steps: u64,
    pub running_time: u64,
    pub effective_steps: u64,
    pub digest: u64,
    pub interrupted: bool,
    /// Each node that has crashed, with the step just before which it did.
    pub crashes: Vec<(Step, NodeId)>,
    /// The steps from the last crash to the last change that the run waits for the end of.
    pub repair_time: Option<u64>,
}
