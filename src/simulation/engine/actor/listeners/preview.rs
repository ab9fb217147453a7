//! Which steps will be effective, for the filter `[step{effective=true}]`.
//!
//! The first lines of a step are logged before any node has applied δ. So to label them, the log plays the
//! model a few steps ahead of the actors. The actors never hear of it, and no result comes from it.

use std::sync::Arc;

use crate::model::{Judge, Step};
use crate::simulation::judge::ProvingJudge;
use crate::simulation::scenario::Scenario;
use crate::simulation::schedule::FixedSchedule;
use crate::storage::{Coins, Configuration, Table};

pub(super) struct Preview {
    table: Arc<Table>,
    coins: Coins,
    schedule: FixedSchedule,
    configuration: Configuration,
    /// It knows when a node crashes, and when the run is over.
    judge: ProvingJudge,
    /// In order.
    effective_steps: Vec<Step>,
}

impl Preview {
    /// `None` under `skip`, which takes no other steps.
    pub fn new(scenario: &Scenario) -> Option<Self> {
        let schedule = FixedSchedule::of(scenario)?;
        let configuration = scenario.start();
        Some(Self {
            table: Arc::clone(scenario.protocol.table()),
            coins: scenario.coins.clone(),
            schedule,
            judge: ProvingJudge::new(scenario, &configuration),
            configuration,
            effective_steps: Vec::new(),
        })
    }

    pub fn is_effective(&mut self, step: Step) -> bool {
        while self.judge.now() < step && !self.judge.is_over() {
            if let Some(notice) = self.judge.next_notice(&self.configuration) {
                let result = self.configuration.take_notice(&self.table, notice);
                self.judge.record_notice(&result);
            } else if !self.judge.is_over() && !self.judge.is_crashing() {
                self.take_a_step();
            }
        }
        self.effective_steps.binary_search(&step).is_ok()
    }

    fn take_a_step(&mut self) {
        let encounter = self.schedule.encounter(self.judge.now().next());
        let interaction = self.configuration.interaction(&self.table, &self.coins, encounter);
        if interaction.is_effective() {
            self.configuration.apply(&interaction);
            self.effective_steps.push(encounter.step);
        }
        self.judge.observe(&interaction, &self.configuration);
    }
}
