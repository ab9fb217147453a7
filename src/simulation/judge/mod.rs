//! The judge: steps in order → running time, verdict and digest.
//!
//! This is plain synchronous code, and every engine feeds it. It claims only what it has proved.
//! Silence may be noticed a little late, which changes nothing. Every other ending is decided at a
//! *checkpoint*: a step fixed in advance, which no engine runs past until the judge has been there.
//!
//! A crash comes at a checkpoint too. The judge then pauses the run, and hands out the crash's
//! notices one by one for the engine to carry out.
//!
//! It owns no configuration. Whoever feeds it keeps one, and lends it for the proofs.

mod checkpoints;
mod convergence;
mod crashes;
mod decision;
mod digest;
mod findings;
pub(crate) mod log;
mod proofs;
mod silence;

pub(crate) use checkpoints::Progress;
pub(crate) use convergence::Convergence;
pub(crate) use findings::Findings;
pub use findings::Verdict;
pub(crate) use silence::Effort;

use std::sync::Arc;

use self::checkpoints::Checkpoints;
use self::crashes::Crashes;
use self::digest::Digest;
use self::findings::Proof;
use self::proofs::Prover;
use self::silence::Silence;
use crate::limits::MAX_STEPS;
use crate::model::{Interaction, Judge, NodeId, Step};
use crate::simulation::scenario::{Goal, Scenario};
use crate::simulation::schedule::{Draw, Skip};
use crate::storage::{Configuration, Notice, NoticeResult, Table};

/// A verdict, and the step at which it holds.
#[derive(Clone, Copy, Debug)]
struct Conclusion {
    verdict: Verdict,
    step: Step,
    proof: Option<Proof>,
}

/// How a run stands. A crash may be under way in either of the first two.
#[derive(Clone, Copy, Debug)]
enum Phase {
    Running,
    /// The configuration is silent, and a crash is due at the horizon. So every step until then is idle.
    IdleUntilCrash,
    Over(Conclusion),
}

#[derive(Clone)]
pub(crate) struct ProvingJudge {
    table: Arc<Table>,
    /// The last step that is known to have happened.
    now: Step,
    progress: Progress,
    digest: Digest,
    convergence: Convergence,
    silence: Silence,
    checkpoints: Checkpoints,
    prover: Prover,
    crashes: Crashes,
    phase: Phase,
}

impl Judge<Configuration> for ProvingJudge {
    #[inline(always)]
    fn observe(&mut self, interaction: &Interaction, configuration: &Configuration) {
        if interaction.is_effective() && !self.is_over() {
            self.record(interaction, configuration);
        }
        // Actors that lack a safeguard may report a step that is already past.
        self.pass(interaction.encounter.step.max(self.now), Effort::STEP, configuration);
    }

    #[inline(always)]
    fn now(&self) -> Step {
        self.now
    }

    #[inline(always)]
    fn is_over(&self) -> bool {
        matches!(self.phase, Phase::Over(_))
    }

    /// The last step that an engine may take before it has to call [`pass`](Self::pass).
    #[inline(always)]
    fn horizon(&self) -> Step {
        self.checkpoints.next()
    }
}

impl ProvingJudge {
    /// A judge at step 0, where the run may already be over.
    pub fn new(scenario: &Scenario, start: &Configuration) -> Self {
        let table = Arc::clone(scenario.protocol.table());
        let mut judge = Self {
            now: Step(0),
            progress: Progress::default(),
            digest: Digest::new(&table),
            convergence: Convergence::new(scenario, |state| start.count(state)),
            silence: Silence::new(scenario),
            checkpoints: Checkpoints::new(scenario),
            prover: Prover::new(scenario),
            crashes: Crashes::new(Arc::clone(&scenario.crashes)),
            phase: Phase::Running,
            table,
        };
        judge.pass(Step(0), Effort::NONE, start);
        judge
    }

    #[inline(always)]
    pub fn effective_steps(&self) -> u64 {
        self.progress.effective_steps
    }

    /// Whether no step may be taken until [`next_notice`](Self::next_notice) has run dry.
    #[inline(always)]
    pub fn is_crashing(&self) -> bool {
        self.crashes.is_under_way()
    }

    /// Whether it is proved that every step up to the horizon is idle.
    pub fn is_idle_until_crash(&self) -> bool {
        matches!(self.phase, Phase::IdleUntilCrash)
    }

    /// The next thing that a crash does to a node. `configuration` must have had the earlier ones.
    pub fn next_notice(&mut self, configuration: &Configuration) -> Option<Notice> {
        if !self.is_crashing() {
            return None;
        }
        let notice = self.crashes.next_notice(configuration);
        if notice.is_none() {
            self.resume(configuration);
        }
        notice
    }

    /// Learns what a notice did.
    pub fn record_notice(&mut self, result: &NoticeResult) {
        self.digest.add_notice(result);
        self.progress.last_crash = result.notice.step;
    }

    /// Begins a crash that the scenario does not have, just before the next step. It may revive a run
    /// that was over.
    pub fn crash_now(&mut self, node: NodeId) {
        self.phase = Phase::Running;
        self.checkpoints.stop_at(self.now);
        self.crashes.begin_timed(self.now.next());
        self.crashes.begin(self.now.next(), node);
    }

    /// The crashes before the next step are done.
    fn resume(&mut self, configuration: &Configuration) {
        self.phase = Phase::Running;
        self.silence.forget_witness();
        self.prover.set_survivors(configuration.survivors());
        let Progress { last_crash, effective_steps, .. } = self.progress;
        self.convergence
            .begin(last_crash, effective_steps, configuration.survivors(), |it| configuration.count(it));
        if self.now < self.checkpoints.ending.last_step {
            self.checkpoints.advance(configuration.n(), &self.crashes);
        }
        self.look_for_silence(configuration);
        self.pass(self.now, Effort::NONE, configuration);
    }

    /// Learns of the next effective step, which must not lie past the horizon, and has led to `configuration`.
    #[inline(always)]
    pub fn record(&mut self, interaction: &Interaction, configuration: &Configuration) {
        let step = interaction.encounter.step;
        debug_assert!(interaction.is_effective() && step <= self.horizon());
        self.digest.add(interaction);
        self.silence.notice(interaction.encounter);
        self.progress.effective_steps += 1;
        self.progress.last_effective = step;
        self.convergence.follow(step, self.progress.effective_steps, |state| configuration.count(state));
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
        let idle_steps = through.0.saturating_sub(self.progress.last_effective.0);
        if self.silence.is_due(effort, idle_steps) {
            self.look_for_silence(configuration);
        }
        if through >= self.horizon() {
            self.visit_checkpoints(configuration);
        }
    }

    /// Under `batch`, which records no single step: learns what all steps up to `through` amount to.
    pub fn catch_up(&mut self, progress: Progress, through: Step, stand_in: &Configuration) {
        self.progress = progress;
        self.silence.forget_witness();
        self.pass(through, Effort::NONE, stand_in);
    }

    /// Under `skip`: draws once, and passes the idle steps on the way. Gives the step that was
    /// drawn, if it is effective and the run neither ends nor pauses before it.
    #[inline(always)]
    pub fn skip_ahead(&mut self, skip: &mut Skip, configuration: &Configuration) -> Option<Interaction> {
        match skip.draw(&self.table, configuration, self.now) {
            Draw::Effective(next) => {
                self.pass(next.encounter.step.previous(), Effort::DRAW, configuration);
                if self.is_over() || self.is_crashing() { None } else { Some(next) }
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

    /// No verdict comes while a crash is due.
    #[inline(never)]
    fn look_for_silence(&mut self, configuration: &Configuration) {
        if !self.is_over() && !self.crashes.are_due() && self.silence.holds(&self.table, configuration) {
            self.phase = Phase::Over(self.silent());
        }
    }

    fn silent(&self) -> Conclusion {
        Conclusion { verdict: Verdict::Silent, step: self.progress.last_change(), proof: None }
    }

    #[inline(never)]
    fn visit_checkpoints(&mut self, configuration: &Configuration) {
        while !self.is_over() && !self.is_crashing() && self.horizon() <= self.now {
            self.visit_checkpoint(configuration);
        }
        // Under `skip` the run may have jumped past the crash, over steps that now have to be drawn again.
        if self.is_crashing() {
            self.now = self.horizon();
        }
    }

    /// What has been found. A run that stops before it is over was interrupted.
    pub fn findings(&self) -> Findings {
        let Conclusion { verdict, step, proof } = match self.phase {
            Phase::Over(conclusion) => conclusion,
            _ => Conclusion { verdict: Verdict::Undecided, step: self.now, proof: None },
        };
        Findings {
            verdict,
            proof,
            settling_time: if verdict == Verdict::Silent {
                step
            } else {
                self.progress.last_break(Goal::Counts)
            }
            .0,
            true_since: self.convergence.true_since(),
            steps: step.0,
            running_time: self.progress.last_break(Goal::Output).0,
            effective_steps: self.progress.effective_steps,
            digest: self.digest.value(),
            interrupted: !self.is_over(),
            crashes: self.crashes.done.clone(),
            repair_time: (verdict != Verdict::Undecided && !self.crashes.done.is_empty())
                .then(|| self.repair_time()),
        }
    }

    /// The crash comes before its step, so that step is the first of the repair.
    fn repair_time(&self) -> u64 {
        let goal = if self.table.output_can_change { Goal::Output } else { Goal::Counts };
        self.progress.last_breaking_meeting(goal).next().0.saturating_sub(self.progress.last_crash.0)
    }
}
