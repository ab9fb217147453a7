//! How a run stands, in the words that `netknit run` would use.

use serde::Serialize;

use crate::course::page::times;
use crate::model::Judge;
use crate::simulation::stepper::Stepper;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Status {
    verdict: String,
    is_over: bool,
    target: String,
    /// `None` if no target is declared.
    target_holds: Option<bool>,
    digest: String,
    running_time: u64,
    /// That and any other time, in words, with the parallel time.
    times: Vec<String>,
}

impl Status {
    pub fn of(stepper: &Stepper, target_holds: bool) -> Self {
        let judge = stepper.actors.observer.judge();
        let (findings, target) = (judge.findings(), stepper.scenario.protocol.target_text());
        let verdict = match (stepper.stall(), stepper.verdict()) {
            (Some(stall), _) => format!("stalled at step {}", stall.step),
            (None, Some(verdict)) => format!("{verdict} at step {}", findings.steps),
            (None, None) => "none yet".into(),
        };
        let so_far = if judge.is_over() { "" } else { " so far" };
        let truth = if target_holds { "holds" } else { "missed" };
        Self {
            verdict,
            is_over: judge.is_over() && stepper.unfinished() == 0,
            target: target.as_ref().map_or("none declared".into(), |it| format!("{it}: {truth}{so_far}")),
            target_holds: target.map(|_| target_holds),
            digest: format!("{:016x}", findings.digest),
            running_time: findings.running_time,
            times: times(&stepper.scenario.protocol, stepper.scenario.n, &findings),
        }
    }

    /// For the header of a replay.
    pub fn facts(self) -> Vec<String> {
        let target = self.target_holds.map(|_| self.target);
        [format!("verdict: {}", self.verdict)].into_iter().chain(self.times).chain(target).collect()
    }
}
