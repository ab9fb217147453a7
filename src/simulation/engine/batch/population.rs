//! A population as the number of nodes in each state, and what one step does to it.

use super::dice::Dice;
use super::rows::Rows;
use crate::model::{Coin, Edge, StateId, Step, TransitionFunction, Triple};
use crate::simulation::judge::Progress;
use crate::simulation::scenario::Scenario;
use crate::storage::{Configuration, Table};

/// The most that an effective step does. The judge needs the last step that did at least so much, for each.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Impact {
    /// Two nodes only swap states.
    Swap,
    Counts,
    Output,
}

impl Impact {
    pub const ALL: [Self; 3] = [Self::Swap, Self::Counts, Self::Output];
}

pub(super) struct Population<'a> {
    pub table: &'a Table,
    pub rows: &'a Rows,
    pub n: u64,
    /// By state.
    pub counts: Vec<u64>,
    /// Those of the output graph.
    pub edges: u64,
    /// The last step that has been taken.
    pub now: u64,
    pub progress: Progress,
    pub dice: Dice,
}

impl<'a> Population<'a> {
    pub fn new(scenario: &'a Scenario, rows: &'a Rows) -> Self {
        let table = scenario.protocol.table();
        let mut counts = vec![0; table.states().len()];
        for (state, nodes) in scenario.starting_counts() {
            counts[state.index()] += u64::from(nodes);
        }
        let (n, dice) = (scenario.n.into(), Dice::new(scenario.seed));
        Self { table, rows, n, counts, edges: 0, now: 0, progress: Progress::default(), dice }
    }

    /// How many ordered pairs there are.
    pub fn pairs(&self) -> u64 {
        self.n * (self.n - 1)
    }

    /// Each state that occurs, with its number of nodes.
    pub fn census(&self) -> Vec<(StateId, u32)> {
        let all = self.table.states().map(|state| (state, self.counts[state.index()] as u32));
        all.filter(|&(_, nodes)| nodes > 0).collect()
    }

    /// The counts in the form that the judge's proofs read.
    pub fn stand_in(&self) -> Configuration {
        Configuration::stand_in(self.table, &self.census())
    }

    /// Applies δ to two nodes that have been taken out of the counts, and gives their new states.
    ///
    /// No rule that can apply tells a joined pair from another, so every edge is taken to be inactive.
    pub fn meet(&mut self, a: StateId, b: StateId, step: u64) -> [StateId; 2] {
        let before = Triple { a, b, edge: Edge::Inactive };
        let after = self.table.delta(before, || Coin::new(1.0 - self.dice.fraction()));
        if after != before {
            let impact = self.tally(before, after, 1);
            self.date(impact, step);
        }
        [after.a, after.b]
    }

    /// Adds so many effective steps, all alike, to the totals.
    pub fn tally(&mut self, before: Triple, after: Triple, steps: u64) -> Impact {
        self.progress.effective_steps += steps;
        if after.edge.is_active() && self.table.is_output(after.a) && self.table.is_output(after.b) {
            self.edges += steps;
        }
        if self.table.changes_output(before, after) {
            Impact::Output
        } else if after == before.mirrored() {
            Impact::Swap
        } else {
            Impact::Counts
        }
    }

    /// Notes that this step had such an impact. Within a batch, steps come to light in any order.
    pub fn date(&mut self, impact: Impact, step: u64) {
        let Progress { last_effective, last_non_swap, running_time, .. } = &mut self.progress;
        for (least, last) in Impact::ALL.into_iter().zip([last_effective, last_non_swap, running_time]) {
            if impact >= least {
                *last = Step(step).max(*last);
            }
        }
    }
}
