//! Who meets whom at which step.

pub(crate) mod lanes;
mod skip;
mod uniform;

pub(crate) use skip::{Draw, Skip};
pub use uniform::Uniform;

use crate::model::{Encounter, Step};
use crate::scenario::{Scenario, Scheduler, Script};

/// A schedule whose pairs are fixed before the run starts, so that it needs no node's state.
#[derive(Clone, Debug)]
pub(crate) enum FixedSchedule {
    Uniform(Uniform),
    Script(Script),
}

impl FixedSchedule {
    /// `None` under `skip`, whose pairs depend on the states.
    pub fn of(scenario: &Scenario) -> Option<Self> {
        match &scenario.scheduler {
            Scheduler::Uniform => Some(Self::Uniform(Uniform::for_checked(scenario.seed, scenario.n))),
            Scheduler::Script(script) => Some(Self::Script(script.clone())),
            Scheduler::Skip => None,
        }
    }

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
