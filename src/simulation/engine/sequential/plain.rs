//! Runs the model's own loop, [`execute`], with the log, the progress bar and crashes around it.

use super::Run;
use crate::model::execution::execute;
use crate::model::{Interaction, Judge, Step};
use crate::simulation::engine::Supervisor;
use crate::simulation::judge::{Effort, ProvingJudge, log};
use crate::simulation::schedule::{FixedSchedule, PairsAndCoins};
use crate::storage::{Change, Configuration};

/// Takes steps until the run is over, or until a crash. The tuned loop is tested against this one.
pub(super) fn run(pairs: FixedSchedule, run: &mut Run<'_>) {
    let schedule = PairsAndCoins { pairs, coins: run.coins.clone() };
    let logs = log::every_step();
    while run.goes_on() {
        if run.judge.is_idle_until_crash() && !logs {
            run.pass(run.judge.horizon(), Effort::NONE);
        } else {
            let Run { table, configuration, judge, supervisor, .. } = run;
            let mut judge = Supervised { judge, supervisor, logs, must_pause: false };
            execute(table.as_ref(), &schedule, configuration, &mut judge);
        }
    }
}

/// A judge that also announces each step, and that leaves the loop whenever something other than a step is due.
struct Supervised<'a, 'w> {
    judge: &'a mut ProvingJudge,
    supervisor: &'a mut Supervisor<'w>,
    logs: bool,
    must_pause: bool,
}

impl Judge<Configuration> for Supervised<'_, '_> {
    #[inline(always)]
    fn observe(&mut self, interaction: &Interaction, configuration: &Configuration) {
        if self.logs {
            log::drawn(interaction.encounter, interaction.is_effective());
        }
        self.supervisor.announce(&Change::Meeting(*interaction));
        self.judge.observe(interaction, configuration);

        let can_pass_idle_steps = self.judge.is_idle_until_crash() && !self.logs;
        let is_stopped = !self.supervisor.allows_more(self.judge, configuration);
        self.must_pause = is_stopped || can_pass_idle_steps || self.judge.is_crashing();
    }

    fn now(&self) -> Step {
        self.judge.now()
    }

    fn is_over(&self) -> bool {
        self.must_pause || self.judge.is_over()
    }

    fn horizon(&self) -> Step {
        self.judge.horizon()
    }
}
