//! The observer: steps in order → running time, verdict and digest.
//!
//! This is plain synchronous code, and both engines feed it. It claims only what it has proved.
//! Silence may be noticed a little late, which changes nothing. Every other ending is decided at a
//! *checkpoint*: a step fixed in advance, which no engine runs past until the observer has been there.
//!
//! It owns no configuration. Whoever feeds it keeps one, and lends it for the proofs.

mod bags;
mod checkpoints;
mod digest;
mod findings;
pub(crate) mod log;
mod moves;
mod prover;
mod search;
mod silence;
mod stability;
mod sums;

pub(crate) use findings::Findings;
pub use findings::Verdict;
pub(crate) use silence::Effort;

use std::sync::Arc;

use self::checkpoints::{Checkpoints, Progress};
use self::digest::Digest;
use self::findings::{Proof, Reason};
use self::prover::Prover;
use self::silence::Silence;
use crate::limits::MAX_STEPS;
use crate::model::{Configuration, Interaction, Step, Table};
use crate::scenario::{Ending, Goal, Scenario};
use crate::schedule::{Draw, Skip};

/// A verdict, and the step at which it holds.
#[derive(Clone, Copy, Debug)]
struct Conclusion {
    verdict: Verdict,
    step: Step,
    proof: Option<Proof>,
}

#[derive(Clone)]
pub(crate) struct Observer {
    table: Arc<Table>,
    /// The last step that is known to have happened.
    now: Step,
    progress: Progress,
    digest: Digest,
    silence: Silence,
    checkpoints: Checkpoints,
    prover: Prover,
    conclusion: Option<Conclusion>,
}

impl Observer {
    /// An observer at step 0, where the run may already be over.
    pub fn new(scenario: &Scenario, start: &Configuration) -> Self {
        let table = Arc::clone(scenario.protocol.table());
        let mut observer = Self {
            now: Step(0),
            progress: Progress::default(),
            digest: Digest::new(&table),
            silence: Silence::new(scenario.n),
            checkpoints: Checkpoints::new(scenario),
            prover: Prover::new(scenario),
            conclusion: None,
            table,
        };
        observer.pass(Step(0), Effort::NONE, start);
        observer
    }

    #[inline(always)]
    pub fn now(&self) -> Step {
        self.now
    }

    #[inline(always)]
    pub fn effective_steps(&self) -> u64 {
        self.progress.effective_steps
    }

    /// The last step that an engine may take before it has to call [`pass`](Self::pass).
    pub fn horizon(&self) -> Step {
        self.checkpoints.next()
    }

    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.conclusion.is_some()
    }

    /// Learns of the next effective step, which must not lie past the horizon.
    #[inline(always)]
    pub fn record(&mut self, interaction: &Interaction) {
        let step = interaction.encounter.step;
        debug_assert!(interaction.is_effective() && step <= self.horizon());
        self.digest.add(interaction);
        self.silence.notice(interaction.encounter);
        self.progress.effective_steps += 1;
        self.progress.last_effective = step;
        if interaction.after != interaction.before.mirrored() {
            self.progress.last_non_swap = step;
        }
        if self.table.changes_output(interaction.before, interaction.after) {
            self.progress.running_time = step;
        }
    }

    /// Learns that every effective step up to `through` has been recorded, and led to `configuration`.
    /// This is where a run can end.
    #[inline(always)]
    pub fn pass(&mut self, through: Step, effort: Effort, configuration: &Configuration) {
        self.now = through;
        let idle_steps = through.0 - self.progress.last_effective.0;
        if self.silence.is_due(effort, idle_steps) {
            self.look_for_silence(configuration);
        }
        if through >= self.horizon() {
            self.visit_checkpoints(configuration);
        }
    }

    /// Under `skip`: draws once, and passes the idle steps on the way. Gives the step that was
    /// drawn, if it is effective and the run does not end before it.
    #[inline(always)]
    pub fn skip_ahead(&mut self, skip: &mut Skip, configuration: &Configuration) -> Option<Interaction> {
        match skip.draw(&self.table, configuration, self.now) {
            Draw::Effective(next) => {
                self.pass(next.encounter.step.previous(), Effort::DRAW, configuration);
                if self.is_over() { None } else { Some(next) }
            }
            Draw::Idle(step) => {
                self.pass(step, Effort::DRAW, configuration);
                None
            }
            Draw::Never => {
                self.pass(Step(MAX_STEPS), Effort::NONE, configuration);
                None
            }
        }
    }

    #[inline(never)]
    fn look_for_silence(&mut self, configuration: &Configuration) {
        if !self.is_over() && self.silence.holds(&self.table, configuration) {
            self.conclusion = Some(Conclusion {
                verdict: Verdict::Silent,
                step: self.progress.last_effective,
                proof: None,
            });
        }
    }

    #[inline(never)]
    fn visit_checkpoints(&mut self, configuration: &Configuration) {
        while !self.is_over() && self.horizon() <= self.now {
            self.visit_checkpoint(configuration);
            self.checkpoints.advance(configuration.n());
        }
    }

    fn visit_checkpoint(&mut self, configuration: &Configuration) {
        let (goals, progress) = (self.checkpoints.ending.goals, self.progress);
        let gives_up = self.checkpoints.is_last(&progress);
        let quick_goal = goals.first().copied().filter(|&goal| {
            self.prover.can_come_before_silence(goal)
                && self.checkpoints.is_worth_a_proof(goal, &progress, configuration)
        });
        let deep_budget =
            self.checkpoints.take_deep_budget(&progress, configuration.n()).filter(|_| !goals.is_empty());
        if quick_goal.is_none() && deep_budget.is_none() && !gives_up {
            return;
        }
        // Silence comes before any other ending, however late it would have been noticed.
        self.look_for_silence(configuration);
        if self.is_over() {
            return;
        }

        let quick = quick_goal.and_then(|goal| self.try_quick_proof(goal, configuration));
        let proof = quick.or_else(|| self.try_deep_proofs(configuration, deep_budget?, gives_up));
        if proof.is_some() || gives_up {
            let verdict = proof.map_or(Verdict::Undecided, Proof::verdict);
            self.conclusion = Some(Conclusion { verdict, step: self.horizon(), proof });
        }
    }

    fn try_quick_proof(&mut self, goal: Goal, configuration: &Configuration) -> Option<Proof> {
        let attempt =
            self.prover.quick(goal, configuration, Checkpoints::budget(&self.progress, configuration));
        self.checkpoints.note_attempt(attempt.work);
        attempt.is_proved.then_some(Proof { goal, reason: Reason::Bound })
    }

    fn try_deep_proofs(&self, configuration: &Configuration, budget: u64, gives_up: bool) -> Option<Proof> {
        let Ending { goals, ends_if_hopeless, .. } = self.checkpoints.ending;
        goals.iter().find_map(|&goal| {
            // The last goal asks the least, so the run is hopeless only if that one is.
            let may_despair = ends_if_hopeless && !gives_up && Some(&goal) == goals.last();
            Some(Proof { goal, reason: self.prover.deep(goal, configuration, may_despair, budget)? })
        })
    }

    /// What has been found. A run that stops before it is over was interrupted.
    pub fn findings(&self) -> Findings {
        let interrupted = Conclusion { verdict: Verdict::Undecided, step: self.now, proof: None };
        let Conclusion { verdict, step, proof } = self.conclusion.unwrap_or(interrupted);
        Findings {
            verdict,
            proof,
            settling_time: if verdict == Verdict::Silent {
                step
            } else {
                self.progress.last_break(Goal::Counts)
            }
            .0,
            steps: step.0,
            running_time: self.progress.running_time.0,
            effective_steps: self.progress.effective_steps,
            digest: self.digest.value(),
            interrupted: !self.is_over(),
        }
    }
}
