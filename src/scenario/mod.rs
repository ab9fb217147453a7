//! One description of what is run. It knows nothing of how: engines, threads and messages.
//!
//! Runs, sweeps, censuses and the verifier all start from a [`Scenario`]. So a new choice is a
//! field of [`Choices`], checked in [`Scenario::new`], and each of them has it.

mod choices;
mod ending;
mod script;
mod script_line;

pub use choices::{Choices, Scheduler, Until};
pub(crate) use ending::{Ending, Goal};
pub use script::Script;

use crate::error::{Result, refuse};
use crate::limits::MAX_NODES;
use crate::model::{Configuration, StateId};
use crate::protocol::{Population, Protocol, Starts};

/// A protocol, a population and choices that have been checked, with every default filled in.
#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub protocol: Protocol,
    pub n: u32,
    pub seed: u64,
    pub scheduler: Scheduler,
    pub ending: Ending,
    starts: Starts,
}

impl Scenario {
    pub fn new(protocol: &Protocol, n: u64, choices: &Choices) -> Result<Self> {
        if n > MAX_NODES {
            refuse!("n = {n} is past the limit of {MAX_NODES} nodes. Use a smaller n");
        }
        let n = n as u32;
        check_has_a_pair(n)?;
        let Population { starts, limit } = protocol.population(n)?;

        let scheduler = choices.scheduler.clone().unwrap_or_default();
        if let Scheduler::Script(script) = &scheduler {
            script.check(n)?;
        }
        let seed = match (choices.seed, &scheduler) {
            (Some(seed), _) => seed,
            (None, Scheduler::Script(_)) => 0,
            // Short enough for a person to type again.
            (None, _) => rand::random::<u32>().into(),
        };
        let ending = Ending::new(protocol, n, choices, limit)?;
        Ok(Self { protocol: protocol.clone(), n, seed, scheduler, ending, starts })
    }

    /// The configuration at step 0.
    pub fn start(&self) -> Configuration {
        Configuration::new(self.protocol.table(), &self.starts)
    }

    /// Each node's state at step 0.
    pub fn starting_states(&self) -> Vec<StateId> {
        self.starts.iter().flat_map(|&(state, nodes)| std::iter::repeat_n(state, nodes as usize)).collect()
    }
}

pub(crate) fn check_has_a_pair(n: u32) -> Result<()> {
    if n < 2 {
        refuse!("n = {n} is too small: a pair takes two nodes. Use n = 2 or more");
    }
    Ok(())
}
