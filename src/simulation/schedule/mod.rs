//! Who meets whom at which step.

mod along;
mod gap;
pub(crate) mod lanes;
mod skip;
pub(crate) mod words;

pub(crate) use gap::Gap;
pub(crate) use skip::{Draw, Skip};

use self::along::Along;
use crate::error::Result;
use crate::model::{Coin, Encounter, NodeId, Schedule, Step, Uniform};
use crate::simulation::scenario::{Scenario, Scheduler, Script, check_has_a_pair};
use crate::storage::Coins;

impl Uniform {
    /// The schedule for `n` nodes.
    ///
    /// # Errors
    /// If `n` is below 2.
    pub fn new(seed: u64, n: u32) -> Result<Self> {
        check_has_a_pair(n)?;
        Ok(Self::for_checked(seed, n))
    }
}

/// The pairs and the coins of a run, as the core asks for them.
#[derive(Clone, Debug)]
pub(crate) struct PairsAndCoins {
    pub pairs: FixedSchedule,
    pub coins: Coins,
}

impl Schedule for PairsAndCoins {
    #[inline]
    fn next_after(&self, step: Step) -> Option<Encounter> {
        self.pairs.next_after(step)
    }

    #[inline]
    fn coin(&self, step: Step) -> Coin {
        self.coins.toss(step)
    }
}

/// A schedule whose pairs are fixed in advance, so that it needs no node's state.
#[derive(Clone, Debug)]
pub(crate) enum FixedSchedule {
    Uniform(Uniform),
    Along(Along),
    Script(Script),
    /// A script that someone is still writing, in the playground.
    Unfinished(Vec<(NodeId, NodeId)>),
}

impl FixedSchedule {
    /// `None` under `skip` and `batch`, whose pairs depend on the states.
    pub fn of(scenario: &Scenario) -> Option<Self> {
        match &scenario.scheduler {
            Scheduler::Uniform => Some(Self::of_seed(scenario)),
            Scheduler::Script(script) => Some(Self::Script(script.clone())),
            Scheduler::Skip | Scheduler::Batch => None,
        }
    }

    /// The `uniform` schedule.
    pub fn of_seed(scenario: &Scenario) -> Self {
        match &scenario.meetings {
            Some(graph) => Self::Along(Along::new(scenario.seed, graph.clone())),
            None => Self::Uniform(Uniform::for_checked(scenario.seed, scenario.n)),
        }
    }

    /// The encounter at the step after this one, if the schedule reaches so far.
    #[inline]
    pub fn next_after(&self, step: Step) -> Option<Encounter> {
        let has_more = match self {
            Self::Uniform(_) | Self::Along(_) => true,
            Self::Script(script) => step.0 < script.pairs().len() as u64,
            Self::Unfinished(pairs) => step.0 < pairs.len() as u64,
        };
        has_more.then(|| self.encounter(step.next()))
    }

    /// The encounter at a step that it reaches.
    #[inline]
    pub fn encounter(&self, step: Step) -> Encounter {
        let pairs = match self {
            Self::Uniform(uniform) => return uniform.encounter(step),
            Self::Along(along) => return along.encounter(step),
            Self::Script(script) => script.pairs(),
            Self::Unfinished(pairs) => pairs,
        };
        let (u, v) = pairs[step.0 as usize - 1];
        Encounter { step, u, v }
    }
}
