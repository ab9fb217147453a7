//! What happens at a checkpoint: the run ends, a crash begins, or the next checkpoint is set.

use super::checkpoints::Checkpoints;
use super::findings::{Proof, Reason};
use super::{Conclusion, Phase, ProvingJudge, Verdict};
use crate::limits::MAX_STEPS;
use crate::model::{Judge, Step};
use crate::simulation::scenario::{Ending, Goal, IfUnreachable, WithoutAGoal};
use crate::storage::Configuration;

enum Decision {
    /// A crash was set for the next step.
    BeginTimedCrash,
    /// A crash was waiting for the network to be stable, and now it is.
    BeginCrashOnceStable,
    /// Nothing can happen before the crash that is set for a later step.
    IdleUntilCrash,
    End(Conclusion),
    GoOn,
}

impl ProvingJudge {
    pub(super) fn visit_checkpoint(&mut self, configuration: &Configuration) {
        let next_step = self.horizon().next();
        let decision = match self.crashes.next_timed() {
            Some(due) => self.decide_before_a_crash(due, configuration),
            None => self.decide_by_proofs(configuration),
        };
        match decision {
            Decision::BeginTimedCrash => self.crashes.begin_timed(next_step),
            Decision::BeginCrashOnceStable => self.crashes.begin_once_stable(next_step),
            Decision::IdleUntilCrash => {
                self.phase = Phase::IdleUntilCrash;
                self.checkpoints.move_on(Step(MAX_STEPS), &self.crashes);
            }
            Decision::End(conclusion) => self.phase = Phase::Over(conclusion),
            Decision::GoOn => self.checkpoints.advance(configuration.n(), &self.crashes),
        }
    }

    /// No proof is tried while a crash is due, since the crash would undo it.
    fn decide_before_a_crash(&mut self, due: Step, configuration: &Configuration) -> Decision {
        if due == self.horizon().next() && self.has_time_for_a_crash() {
            Decision::BeginTimedCrash
        } else if self.checkpoints.is_last(&self.progress) {
            Decision::End(self.ending_here(None))
        } else if self.silence.holds(&self.table, configuration) {
            Decision::IdleUntilCrash
        } else {
            Decision::GoOn
        }
    }

    fn decide_by_proofs(&mut self, configuration: &Configuration) -> Decision {
        if let Some(conclusion) = self.try_proofs(configuration) {
            if conclusion.verdict == Verdict::Undecided || !self.crashes.awaits_stability() {
                return Decision::End(conclusion);
            }
            if self.has_time_for_a_crash() {
                return Decision::BeginCrashOnceStable;
            }
        }
        if self.checkpoints.is_last(&self.progress) {
            Decision::End(self.ending_here(None))
        } else {
            Decision::GoOn
        }
    }

    fn has_time_for_a_crash(&self) -> bool {
        self.horizon().next() <= self.checkpoints.ending.last_crash
    }

    fn try_proofs(&mut self, configuration: &Configuration) -> Option<Conclusion> {
        let is_last = self.checkpoints.is_last(&self.progress);
        let (goals, progress) = (self.checkpoints.ending.goals, self.progress);
        let quick_goal = goals.first().copied().filter(|&goal| {
            self.prover.can_come_before_silence(goal)
                && self.checkpoints.is_worth_a_proof(goal, &progress, configuration)
        });
        let deep_budget =
            self.checkpoints.take_deep_budget(&progress, configuration.n()).filter(|_| !goals.is_empty());
        if quick_goal.is_none() && deep_budget.is_none() && !is_last && !self.crashes.awaits_stability() {
            return None;
        }

        // Silence comes before any other ending, however late it would have been noticed.
        if self.silence.holds(&self.table, configuration) {
            return Some(self.silent());
        }
        let quick = quick_goal.and_then(|goal| self.try_quick_proof(goal, configuration));
        let proof = quick.or_else(|| self.try_deep_proofs(configuration, deep_budget?, is_last));
        let is_undecided = proof.map_or(is_last, |proof| proof.verdict() == Verdict::Undecided);
        if is_undecided && self.checkpoints.ending.without_a_goal == WithoutAGoal::Stable {
            return Some(self.ending_here(Some(Proof { goal: Goal::Output, reason: Reason::Bound })));
        }
        Some(self.ending_here(Some(proof?)))
    }

    /// At the horizon; or just after it, if a script ends with a crash.
    fn ending_here(&self, proof: Option<Proof>) -> Conclusion {
        let step = self.horizon().max(self.progress.last_crash);
        Conclusion { verdict: proof.map_or(Verdict::Undecided, Proof::verdict), step, proof }
    }

    fn try_quick_proof(&mut self, goal: Goal, configuration: &Configuration) -> Option<Proof> {
        let attempt =
            self.prover.quick(goal, configuration, Checkpoints::budget(&self.progress, configuration));
        self.checkpoints.note_attempt(attempt.work);
        attempt.is_proved.then_some(Proof { goal, reason: Reason::Bound })
    }

    fn try_deep_proofs(&self, configuration: &Configuration, budget: u64, is_last: bool) -> Option<Proof> {
        let Ending { goals, if_unreachable, .. } = self.checkpoints.ending;
        goals.iter().find_map(|&goal| {
            // The last goal asks the least, so the run gives up early only if that one is unreachable.
            let may_give_up =
                if_unreachable == IfUnreachable::GiveUp && !is_last && Some(&goal) == goals.last();
            Some(Proof { goal, reason: self.prover.deep(goal, configuration, may_give_up, budget)? })
        })
    }
}
