//! The counts of a run at evenly spaced steps, taken before it is known how long the run will be.
//!
//! The samples begin close together. Whenever there are too many, every second one is dropped and the gap is
//! doubled. A batch is cut short at each sample, which leaves the distribution of the run as it is.

use crate::model::StateId;

/// A run that lasts until its limit ends with so many gaps, as a census under any other scheduler does.
const GAPS_TO_THE_LIMIT: u64 = 200;
const MOST_GAPS: usize = 300;

/// The steps at which samples are taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Spacing {
    limit: u64,
    /// How often the widest gap has been halved.
    pub halvings: u32,
}

impl Spacing {
    pub fn step(self, sample: usize) -> u64 {
        let steps = (u128::from(self.limit) * sample as u128) >> self.halvings;
        (steps / u128::from(GAPS_TO_THE_LIMIT.min(self.limit).max(1))) as u64
    }
}

pub(crate) struct Samples {
    pub spacing: Spacing,
    /// For each sample, the states that occur, with their numbers of nodes.
    pub censuses: Vec<Vec<(StateId, u32)>>,
}

impl Samples {
    /// `limit` is the step at which the run gives up.
    pub fn new(limit: u64) -> Self {
        let halvings = (limit / GAPS_TO_THE_LIMIT).checked_ilog2().unwrap_or(0);
        Self { spacing: Spacing { limit, halvings }, censuses: Vec::new() }
    }

    pub fn next_step(&self) -> u64 {
        self.spacing.step(self.censuses.len())
    }

    pub fn add(&mut self, census: Vec<(StateId, u32)>) {
        self.censuses.push(census);
        if self.censuses.len() > MOST_GAPS + 1 {
            self.censuses = std::mem::take(&mut self.censuses).into_iter().step_by(2).collect();
            self.spacing.halvings -= 1;
        }
    }
}
