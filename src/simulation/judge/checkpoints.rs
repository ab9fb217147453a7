//! The steps at which a run may end other than by silence, and at which of them a proof is tried.
//!
//! All of this depends on the steps alone, never on timing, so both modes end at the same step.

use super::crashes::Crashes;
use crate::model::Step;
use crate::simulation::scenario::{Ending, Goal, ProofTimes, Scenario, Scheduler};
use crate::storage::Configuration;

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

/// Deep proofs begin at this step, and this many more for each node. A run that ends in the usual way
/// has mostly done so by then. After that the run must double between two attempts.
const FIRST_DEEP_STEP: u64 = 20_000;
const FIRST_DEEP_STEP_PER_NODE: u64 = 16;
/// A deep proof's work is in units of about 50 ns. It may do this much, and one unit for so many
/// effective steps, and for so many steps that were really drawn.
const DEEP_BUDGET: u64 = 400;
const EFFECTIVE_STEPS_PER_UNIT: u64 = 4;
const STEPS_PER_UNIT: u64 = 100;
/// It never does more than this, which also bounds its memory.
const LARGEST_DEEP_BUDGET: u64 = 40_000_000;
/// So few nodes that go on for so long are nearly always stuck, so their search is paid far better.
const FEW_NODES: u32 = 8;
const UNITS_PER_STEP_OF_FEW: u64 = 8;

/// What the effective steps so far amount to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    pub effective_steps: u64,
    pub last_effective: Step,
    /// The last step that changed the output.
    pub running_time: Step,
    /// The last step that did more than swap two states.
    pub last_non_swap: Step,
    /// The last step that a crash came just before.
    pub last_crash: Step,
}

impl Progress {
    /// The last step at which anything changed.
    #[inline(always)]
    pub fn last_change(&self) -> Step {
        self.last_effective.max(self.last_crash)
    }

    /// The last step that is known to have broken a goal. A crash breaks every goal.
    pub fn last_break(&self, goal: Goal) -> Step {
        self.last_breaking_meeting(goal).max(self.last_crash)
    }

    pub fn last_breaking_meeting(&self, goal: Goal) -> Step {
        if goal == Goal::Counts { self.running_time.max(self.last_non_swap) } else { self.running_time }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Checkpoints {
    pub ending: Ending,
    /// Idle steps take time, as they do not under `skip` and `batch`.
    draws_every_step: bool,
    /// Under `batch`, about √n effective steps take as long as one does otherwise.
    effective_steps_per_unit: u64,
    next_deep_attempt: Step,
    next: Step,
    previous: Step,
    /// The checkpoint of the last attempt at a proof of output stability.
    last_attempt: Step,
    /// The work of all attempts together.
    work_done: u64,
}

impl Checkpoints {
    pub fn new(scenario: &Scenario) -> Self {
        let at_once = if scenario.scheduler == Scheduler::Batch { scenario.n.isqrt() } else { 1 };
        Self {
            ending: scenario.ending,
            draws_every_step: !matches!(scenario.scheduler, Scheduler::Skip | Scheduler::Batch),
            effective_steps_per_unit: EFFECTIVE_STEPS_PER_UNIT.max(at_once.into()),
            next_deep_attempt: Step(FIRST_DEEP_STEP + FIRST_DEEP_STEP_PER_NODE * u64::from(scenario.n)),
            next: Step(0),
            previous: Step(0),
            last_attempt: Step(0),
            work_done: 0,
        }
    }

    #[inline(always)]
    pub fn next(&self) -> Step {
        self.next
    }

    /// Whether the run gives up at the next checkpoint.
    pub fn is_last(&self, progress: &Progress) -> bool {
        self.next >= self.ending.last_step || progress.effective_steps >= self.ending.max_effective
    }

    pub fn is_worth_a_proof(&self, goal: Goal, progress: &Progress, configuration: &Configuration) -> bool {
        let has_rested = progress.last_break(goal) <= self.previous;
        let has_news = progress.last_change() > self.last_attempt;
        let free_work = FREE_WORK + FREE_WORK_PER_ITEM * items(configuration) + progress.effective_steps;
        let is_affordable = self.work_done < free_work || self.next.0 / 2 >= self.last_attempt.0;
        self.is_last(progress) || (has_rested && has_news && is_affordable)
    }

    pub fn budget(progress: &Progress, configuration: &Configuration) -> u64 {
        BUDGET + BUDGET_PER_ITEM * items(configuration) + progress.effective_steps
    }

    /// The budget for deep proofs, if they are due at the next checkpoint.
    pub fn take_deep_budget(&mut self, progress: &Progress, n: u32) -> Option<u64> {
        let is_last = self.is_last(progress);
        if !is_last && self.next < self.next_deep_attempt {
            return None;
        }
        self.next_deep_attempt = Step(2 * self.next.0);
        let drawn = if self.draws_every_step { self.next.0 } else { 0 };
        let earned = match n <= FEW_NODES {
            true if is_last => LARGEST_DEEP_BUDGET,
            true => self.next.0.saturating_mul(UNITS_PER_STEP_OF_FEW),
            false => progress.effective_steps / self.effective_steps_per_unit + drawn / STEPS_PER_UNIT,
        };
        Some(LARGEST_DEEP_BUDGET.min(earned.saturating_add(DEEP_BUDGET)))
    }

    pub fn note_attempt(&mut self, work: u64) {
        self.last_attempt = self.next;
        self.work_done += work;
    }

    /// Sets the next checkpoint. There is one just before each crash.
    pub fn advance(&mut self, n: u32, crashes: &Crashes) {
        let gap = match self.ending.proof_times {
            ProofTimes::AtTheLastStep if crashes.awaits_stability() => 1,
            ProofTimes::AtTheLastStep => self.ending.last_step.0,
            ProofTimes::AtRegularCheckpoints => (self.next.0 / GAP_DIVISOR).max(n.into()).max(LEAST_GAP),
        };
        self.move_on(Step(self.next.0 + gap), crashes);
    }

    /// Goes on to this step, unless a crash or the limit comes sooner.
    pub fn move_on(&mut self, step: Step, crashes: &Crashes) {
        self.previous = self.next;
        self.next = step.min(self.ending.last_step).min(crashes.next_timed().map_or(step, Step::previous));
    }

    /// Makes a step that the run has reached a checkpoint after all.
    pub fn stop_at(&mut self, step: Step) {
        self.next = step;
    }
}

/// Nodes and active edges.
fn items(configuration: &Configuration) -> u64 {
    u64::from(configuration.n()) + configuration.edge_count()
}
