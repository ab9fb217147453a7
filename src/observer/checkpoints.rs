//! The steps at which a run may end other than by silence, and at which of them a proof is tried.
//!
//! All of this depends on the steps alone, never on timing, so both modes end at the same step.

use crate::model::{Configuration, Step};
use crate::scenario::{Ending, Until};

/// The gap after a checkpoint is at least this share of its step. So they thin out, and there are
/// only O(log t) of them in t steps.
const GAP_DIVISOR: u64 = 16;
const LEAST_GAP: u64 = 32;

/// Attempts are free until together they have done this much work, and this much for each node and
/// edge, and one unit for each effective step. After that the run must double between two.
const FREE_WORK: u64 = 200_000;
const FREE_WORK_PER_ITEM: u64 = 4;
/// One attempt may do this much work, and this much for each node and edge, and one unit for each
/// effective step.
const BUDGET: u64 = 1 << 20;
const BUDGET_PER_ITEM: u64 = 64;

/// What the effective steps so far amount to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Progress {
    pub effective_steps: u64,
    pub last_effective: Step,
    /// The last step that changed the output.
    pub running_time: Step,
}

#[derive(Clone, Debug)]
pub(super) struct Checkpoints {
    ending: Ending,
    next: Step,
    previous: Step,
    /// The checkpoint of the last attempt at a proof of output stability.
    last_attempt: Step,
    /// The work of all attempts together.
    work_done: u64,
}

impl Checkpoints {
    pub fn new(ending: Ending) -> Self {
        Self { ending, next: Step(0), previous: Step(0), last_attempt: Step(0), work_done: 0 }
    }

    #[inline(always)]
    pub fn next(&self) -> Step {
        self.next
    }

    /// Whether the run gives up at the next checkpoint.
    pub fn is_last(&self, progress: &Progress) -> bool {
        self.next >= self.ending.last_step || progress.effective_steps >= self.ending.max_effective
    }

    pub fn is_worth_a_proof(&self, progress: &Progress, configuration: &Configuration) -> bool {
        if self.ending.until != Until::Stable {
            return false;
        }
        let output_has_rested = progress.running_time <= self.previous;
        let has_news = progress.last_effective > self.last_attempt;
        let free_work = FREE_WORK + FREE_WORK_PER_ITEM * items(configuration) + progress.effective_steps;
        let is_affordable = self.work_done < free_work || self.next.0 / 2 >= self.last_attempt.0;
        self.is_last(progress) || (output_has_rested && has_news && is_affordable)
    }

    pub fn budget(progress: &Progress, configuration: &Configuration) -> u64 {
        BUDGET + BUDGET_PER_ITEM * items(configuration) + progress.effective_steps
    }

    pub fn note_attempt(&mut self, work: u64) {
        self.last_attempt = self.next;
        self.work_done += work;
    }

    pub fn advance(&mut self, n: u32) {
        let gap = (self.next.0 / GAP_DIVISOR).max(n.into()).max(LEAST_GAP);
        self.previous = self.next;
        self.next = if self.ending.only_at_last_step {
            self.ending.last_step
        } else {
            Step(self.next.0 + gap).min(self.ending.last_step)
        };
    }
}

/// Nodes and active edges.
fn items(configuration: &Configuration) -> u64 {
    u64::from(configuration.n()) + configuration.edge_count()
}
