//! The layer for the scheduler `skip`, which passes over idle steps without a handshake.
//!
//! To find the next effective step one has to know the states, and only the observer does. So the observer draws
//! that step, and names it in its message to the scheduler. There is then one handshake at a time. The nodes
//! still apply δ themselves.

use crate::model::{Coin, Encounter, Interaction, Judge, Schedule, Step};
use crate::simulation::judge::ProvingJudge;
use crate::simulation::scenario::{Scenario, Scheduler};
use crate::simulation::schedule::{FixedSchedule, Skip};
use crate::storage::{Coins, Configuration};

/// Where the scheduler gets its pairs.
#[derive(Clone, Debug)]
pub(crate) struct PairSource {
    /// `None` under `skip`.
    pub fixed: Option<FixedSchedule>,
    /// Under `skip`, the last step that the observer has named.
    pub named: Option<Encounter>,
    pub coins: Coins,
}

impl Schedule for PairSource {
    #[inline]
    fn next_after(&self, step: Step) -> Option<Encounter> {
        match &self.fixed {
            Some(schedule) => schedule.next_after(step),
            None => self.named.filter(|named| named.step > step),
        }
    }

    #[inline]
    fn coin(&self, step: Step) -> Coin {
        self.coins.toss(step)
    }
}

/// The observer's part: it draws each effective step from its view.
#[derive(Clone)]
pub(super) struct StepFinder {
    skip: Skip,
    /// The step that it found last, and so the report that is to come.
    expected: Option<Interaction>,
}

impl StepFinder {
    /// `None` unless the scheduler is `skip`. After a crash a new one is needed, as the crash changes the view.
    pub fn new(scenario: &Scenario, judge: &ProvingJudge, view: &Configuration) -> Option<Self> {
        let is_skipping = scenario.scheduler == Scheduler::Skip;
        is_skipping.then(|| Self { skip: Skip::new(scenario, view, judge.now()), expected: None })
    }

    /// Draws once. Gives the step that was drawn, if it is effective and the run neither ends nor pauses before it.
    pub fn draw(&mut self, judge: &mut ProvingJudge, view: &Configuration) -> Option<Encounter> {
        self.expected = judge.skip_ahead(&mut self.skip, view);
        self.expected.map(|interaction| interaction.encounter)
    }

    /// Whether it can go on after this report, which comes when the judge is at step `now`.
    ///
    /// It can only follow the steps that it drew itself. Actors that lack a safeguard may report others.
    pub fn can_follow(&mut self, report: &Interaction, now: Step) -> bool {
        let is_harmless_repeat = !report.is_effective() && report.encounter.step <= now;
        is_harmless_repeat || self.expected.take() == Some(*report)
    }
}
