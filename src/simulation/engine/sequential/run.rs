//! What every sequential loop works on: the configuration, with its judge and its supervisor.

use std::sync::Arc;

use crate::error::Result;
use crate::model::{Encounter, Interaction, Judge, Step};
use crate::simulation::engine::{Finished, Supervisor};
use crate::simulation::judge::{Effort, ProvingJudge};
use crate::simulation::scenario::Scenario;
use crate::storage::{Change, Coins, Configuration, Table};

pub(crate) struct Run<'a> {
    pub table: Arc<Table>,
    pub coins: Coins,
    pub configuration: Configuration,
    pub judge: ProvingJudge,
    pub supervisor: Supervisor<'a>,
}

impl<'a> Run<'a> {
    pub fn start(scenario: &Scenario, supervisor: Supervisor<'a>) -> Self {
        let configuration = scenario.start();
        let judge = ProvingJudge::new(scenario, &configuration);
        Self {
            table: Arc::clone(scenario.protocol.table()),
            coins: scenario.coins.clone(),
            configuration,
            judge,
            supervisor,
        }
    }

    /// Whether another step may be taken now.
    #[inline(always)]
    pub fn goes_on(&mut self) -> bool {
        self.supervisor.allows_more(&self.judge, &self.configuration)
            && !self.judge.is_over()
            && !self.judge.is_crashing()
    }

    /// Carries out the crashes that come before the next step, if any do.
    pub fn crash(&mut self) {
        while let Some(notice) = self.judge.next_notice(&self.configuration) {
            let result = self.configuration.take_notice(&self.table, notice);
            self.judge.record_notice(&result);
            self.supervisor.announce(&Change::Crash(result));
        }
    }

    /// What δ makes of an encounter now. Nothing is changed yet.
    #[inline(always)]
    pub fn interaction(&self, encounter: Encounter) -> Interaction {
        self.configuration.interaction(&self.table, &self.coins, encounter)
    }

    /// Takes an effective step. The judge has yet to [`pass`](Self::pass) it.
    #[inline(always)]
    pub fn apply(&mut self, interaction: &Interaction) {
        self.configuration.apply(interaction);
        self.judge.record(interaction, &self.configuration);
        self.supervisor.announce(&Change::Meeting(*interaction));
    }

    /// Tells the judge that every step up to this one has been taken.
    #[inline(always)]
    pub fn pass(&mut self, through: Step, effort: Effort) {
        self.judge.pass(through, effort, &self.configuration);
    }

    pub fn finish(self) -> Result<Finished> {
        self.supervisor.finish()?;
        Ok(Finished { findings: self.judge.findings(), configuration: self.configuration })
    }
}
