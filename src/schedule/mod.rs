//! Who meets whom at which step.

pub(crate) mod lanes;
mod script;
mod script_line;
mod skip;
mod uniform;

pub use script::Script;
pub(crate) use skip::{Draw, Skip};
pub use uniform::Uniform;

use crate::model::{Encounter, Step};

/// How the pairs of a run are chosen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheduler {
    /// A uniformly random ordered pair at every step: see [`Uniform`].
    #[default]
    Uniform,
    /// The same distribution of runs, reached by jumping from one effective step to the next.
    /// A seed gives a different run than under [`Uniform`](Self::Uniform).
    Skip,
    /// The pairs of a list, in order, as an adversary would choose them.
    Script(Script),
}

impl Scheduler {
    /// "uniform", "skip" or "schedule".
    pub fn name(&self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Skip => "skip",
            Self::Script(_) => "schedule",
        }
    }

    /// The pairs, if they are settled before the run starts. Under `skip` they depend on the states.
    pub(crate) fn blind(&self, uniform: Uniform) -> Option<Blind> {
        match self {
            Self::Uniform => Some(Blind::Uniform(uniform)),
            Self::Skip => None,
            Self::Script(script) => Some(Blind::Script(script.clone())),
        }
    }
}

/// A schedule that knows no node's state.
pub(crate) enum Blind {
    Uniform(Uniform),
    Script(Script),
}

impl Blind {
    /// The encounter at a step. A run's limit never lies past the end of its script.
    #[inline]
    pub fn encounter(&self, step: Step) -> Encounter {
        match self {
            Self::Uniform(uniform) => uniform.encounter(step),
            Self::Script(script) => {
                let (u, v) = script.pairs()[step.0 as usize - 1];
                Encounter { step, u, v }
            }
        }
    }
}
