//! Running the actors without a safeguard, with a referee to say where they leave the model.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use web_time::Instant;

use super::outcome::WithoutSafeguards;
use super::{Comparison, Difference, Outcome, Simulation, evidence};
use crate::error::Result;
use crate::model::Step;
use crate::simulation::engine::actor::{Ended, Listeners, Recorder};
use crate::simulation::engine::{Finished, Watcher, actor};
use crate::simulation::judge::{Findings, Verdict, log};
use crate::simulation::network::{Divergence, Halt, Referee, Stall};
use crate::simulation::scenario::{Scenario, Scheduler};

/// Actors that have left the model may never settle. They get this many times the model's steps,
/// and a few more for each node.
const PATIENCE: u64 = 4;
const SPARE_STEPS_PER_NODE: u64 = 100;
/// The search for another order of the steps gives up after about a tenth of a second.
const ORDER_BUDGET: u64 = 2_000_000;

/// An outcome, and the simulated time at which its divergence was seen, if it has one.
struct Refereed {
    outcome: Outcome,
    seen_at: Duration,
}

impl Simulation {
    /// What the model comes to.
    pub(super) fn run_model(&self) -> Result<Outcome> {
        log::silently(|| self.in_sequential_mode()?.run())
    }

    pub(super) fn run_without_safeguards(
        &self,
        model: &Outcome,
        watcher: Option<Watcher<'static>>,
        recorder: Option<Arc<Recorder>>,
    ) -> Result<Outcome> {
        Ok(self.run_refereed(model, watcher, recorder)?.outcome)
    }

    pub(super) fn compare_without_safeguards(&self) -> Result<Comparison> {
        let sequential = self.run_model()?;
        let Refereed { outcome: actor, seen_at } = self.run_refereed(&sequential, None, None)?;
        let mut difference = actor.divergence().cloned();
        if let Some(difference) = &mut difference {
            // The seed decides every message, so a second run can record just those of the steps at fault.
            let steps = [difference.step, difference.other_step].into_iter().flatten();
            let recorder = Arc::new(Recorder::new(steps.map(|step| Step(step)..=Step(step)).collect()));
            self.repeat_silently(|again| again.run_refereed(&sequential, None, Some(Arc::clone(&recorder))))?;
            difference.messages = evidence::lines(&recorder.take().events, seen_at, self.protocol());
        }
        self.monitor().check()?;
        Ok(Comparison { actor, sequential, difference })
    }

    /// Does some work on a copy of this run that logs nothing. That takes it to stay on this thread.
    pub(super) fn repeat_silently<T>(&self, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let again = self.to_builder().threads(1).build()?;
        log::silently(|| work(&again))
    }

    fn run_refereed(
        &self,
        model: &Outcome,
        mut watcher: Option<Watcher<'static>>,
        recorder: Option<Arc<Recorder>>,
    ) -> Result<Refereed> {
        let started = self.log_start();
        let scenario = impatient(self.scenario(), model);
        let referee = Arc::new(Mutex::new(Referee::new(&scenario, self.actor_settings().in_flight)));
        let listeners = Listeners { recorder, referee: Some(Arc::clone(&referee)) };
        let told_of_steps = Arc::clone(&referee);
        let supervisor = self.supervisor(Some(Box::new(move |report| {
            told_of_steps.lock().unwrap_or_else(PoisonError::into_inner).check_taken(report);
            if let Some(watcher) = &mut watcher {
                watcher(report);
            }
        })));
        let states = scenario.starting_states();
        let ended =
            self.block_on(actor::run(&scenario, states, self.actor_settings(), supervisor, listeners))?;
        let mut referee = referee.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(self.judge(ended, &mut referee, model, started))
    }

    /// Makes the outcome. One that is not the model's proves nothing, and so is undecided.
    fn judge(&self, ended: Ended, referee: &mut Referee, model: &Outcome, started: Instant) -> Refereed {
        let Ended { finished: Finished { mut findings, configuration }, traffic, halt } = ended;
        let is_interrupted = self.monitor().is_interrupted();
        if halt.is_none() && !is_interrupted {
            referee.check_end();
        }
        let stall = match halt {
            Some(Halt::Stalled(awaited)) => Some(Stall::for_want_of(awaited, self.protocol())),
            _ => None,
        };
        let cut_short = match halt {
            Some(Halt::Flooded) => Some("each repeat caused more repeats, until they flooded the network"),
            None if findings.interrupted && !is_interrupted && *self.scheduler() == Scheduler::Skip => {
                Some("`skip` cannot draw further steps once the actors have left the model")
            }
            None if findings.verdict == Verdict::Undecided && findings.steps > model.steps() => {
                Some("the actors had taken several times as many steps as the model, and had not settled")
            }
            _ => None,
        };
        findings.interrupted &= is_interrupted;

        let misstep = referee
            .first_misstep()
            .filter(|misstep| stall.as_ref().is_none_or(|it| misstep.step().0 <= it.step));
        let outcome = |findings: &Findings| {
            let finished = Finished { findings: findings.clone(), configuration: configuration.clone() };
            Outcome::new(self.scenario(), finished, Some(traffic), started)
        };
        let divergence = match (misstep, &stall) {
            (Some(misstep), _) => Some(Difference::of_misstep(&misstep, self.protocol())),
            (None, Some(stall)) => Some(Difference::of_stall(stall, referee, self.protocol())),
            // A run that was interrupted is only a beginning, and has nothing to be held against.
            (None, None) if is_interrupted => None,
            (None, None) => Difference::at_the_end(&log::silently(|| outcome(&findings)), model),
        };
        if divergence.is_some() {
            findings.verdict = Verdict::Undecided;
            findings.repair_time = None;
        }
        let kind = divergence.as_ref().map(|_| Divergence::of(stall.as_ref()));
        let end = (halt.is_none() && !is_interrupted).then_some(&configuration);
        let legality = referee.legality(kind, self.scenario(), end, ORDER_BUDGET);
        let without = self.actor_settings().faults.safeguards.removed();
        let without_safeguards = WithoutSafeguards {
            without,
            divergence,
            legality,
            stall,
            cut_short: cut_short.map(String::from),
        };
        Refereed {
            outcome: outcome(&findings).without_safeguards(without_safeguards),
            seen_at: misstep.map_or(Duration::MAX, |misstep| misstep.time),
        }
    }
}

/// The same scenario, given up on some time after the model's run has ended.
fn impatient(scenario: &Scenario, model: &Outcome) -> Scenario {
    let enough =
        model.steps().saturating_mul(PATIENCE).saturating_add(SPARE_STEPS_PER_NODE * u64::from(scenario.n));
    let mut scenario = scenario.clone();
    scenario.ending.last_step = scenario.ending.last_step.min(Step(enough));
    scenario.ending.last_crash = scenario.ending.last_crash.min(Step(enough));
    scenario
}
