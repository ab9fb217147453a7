//! Which steps will be effective, for the filter `[step{effective=true}]`.
//!
//! The first lines of a step are logged before any node has applied δ. So to label them, the log plays the
//! model a few steps ahead of the actors. The actors never hear of it, and no result comes from it.

use std::sync::Arc;

use crate::model::{Judge, Step};
use crate::simulation::observer::Observer;
use crate::simulation::scenario::Scenario;
use crate::simulation::schedule::FixedSchedule;
use crate::storage::{Coins, Configuration, Table};

pub(super) struct Preview {
    table: Arc<Table>,
    coins: Coins,
    schedule: FixedSchedule,
    configuration: Configuration,
    /// It knows when a node crashes, and when the run is over.
    observer: Observer,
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
            observer: Observer::new(scenario, &configuration),
            configuration,
            effective_steps: Vec::new(),
        })
    }

    pub fn is_effective(&mut self, step: Step) -> bool {
        while self.observer.now() < step && !self.observer.is_over() {
            if let Some(notice) = self.observer.next_notice(&self.configuration) {
                let result = self.configuration.take_notice(&self.table, notice);
                self.observer.record_notice(&result);
            } else if !self.observer.is_over() && !self.observer.is_crashing() {
                self.take_a_step();
            }
        }
        self.effective_steps.binary_search(&step).is_ok()
    }

    fn take_a_step(&mut self) {
        let encounter = self.schedule.encounter(self.observer.now().next());
        let interaction = self.configuration.interaction(&self.table, &self.coins, encounter);
        if interaction.is_effective() {
            self.configuration.apply(&interaction);
            self.effective_steps.push(encounter.step);
        }
        self.observer.observe(&interaction, &self.configuration);
    }
}
