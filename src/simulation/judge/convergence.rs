//! When the target's condition last came true. Papers call that the *convergence time*.
//!
//! Judging the condition after every step would be slow. But a step changes two nodes at most, so if a count
//! is far from its threshold, the truth cannot change for many steps. Those steps are only counted.

use std::sync::Arc;

use crate::input::protocol::Predicate;
use crate::model::{StateId, Step};
use crate::simulation::scenario::Scenario;

#[derive(Clone)]
pub(crate) struct Convergence {
    /// `None` if there is no condition, or if it is not about the counts alone.
    condition: Option<Arc<Predicate>>,
    /// For each comparison of the condition, the most by which one step can move its sides together.
    largest_changes: Vec<Option<u64>>,
    survivors: u32,
    /// The number of effective steps up to which the truth is sure to stay as it is.
    sure_until: u64,
    true_since: Option<Step>,
}

impl Convergence {
    pub fn new(scenario: &Scenario, count: impl Fn(StateId) -> u32) -> Self {
        let condition = scenario.protocol.predicate().filter(|it| it.is_about_counts_alone()).cloned();
        let mut convergence = Self {
            condition,
            largest_changes: Vec::new(),
            survivors: 0,
            sure_until: u64::MAX,
            true_since: None,
        };
        convergence.begin(Step(0), 0, scenario.n, count);
        convergence
    }

    /// At the start, and after a crash, which changes what the condition means by n.
    pub fn begin(
        &mut self,
        step: Step,
        effective_steps: u64,
        survivors: u32,
        count: impl Fn(StateId) -> u32,
    ) {
        self.survivors = survivors;
        self.largest_changes = self.condition.as_ref().map_or(Vec::new(), |it| it.largest_changes(survivors));
        self.judge(step, effective_steps, count);
    }

    /// `step` is the last of the `effective_steps` so far, and `count` gives the counts after it.
    #[inline(always)]
    pub fn follow(&mut self, step: Step, effective_steps: u64, count: impl Fn(StateId) -> u32) {
        if effective_steps > self.sure_until {
            self.judge(step, effective_steps, count);
        }
    }

    #[inline(never)]
    fn judge(&mut self, step: Step, effective_steps: u64, count: impl Fn(StateId) -> u32) {
        let Some(condition) = &self.condition else { return };
        let (holds, sure_steps) = condition.holds_for_how_long(self.survivors, count, &self.largest_changes);
        self.true_since = holds.then(|| self.true_since.unwrap_or(step));
        self.sure_until = effective_steps.saturating_add(sure_steps);
    }

    /// `None` if the condition is false now.
    pub fn true_since(&self) -> Option<u64> {
        self.true_since.map(|step| step.0)
    }
}
