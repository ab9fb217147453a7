//! When a run ends: which proof it waits for, and when it gives up.

use super::{Choices, CrashPlan, Scheduler, Until};
use crate::error::{Result, refuse};
use crate::input::protocol::Protocol;
use crate::limits::MAX_STEPS;
use crate::model::Step;

/// Something that, once it is proved never to change again, ends a run before silence does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The output graph.
    Output,
    /// That, and the truth of the target's condition on counts.
    Truth,
    /// Everything but which node has which state: nodes only swap.
    Counts,
}

/// What a run does once it is proved that it can never reach a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IfUnreachable {
    GiveUp,
    /// Whoever names a step limit may be watching a clock or an oscillator on purpose.
    RunToTheLimit,
}

/// The verdict of a run that gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WithoutAGoal {
    Undecided,
    /// No step can change the output or the truth of the target, so the run is stable all the same.
    Stable,
}

/// When the judge tries to prove a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProofTimes {
    AtRegularCheckpoints,
    /// A script is played to its end.
    AtTheLastStep,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    /// Any one of these ends the run. The first is the one that is hoped for.
    pub goals: &'static [Goal],
    pub if_unreachable: IfUnreachable,
    pub without_a_goal: WithoutAGoal,
    /// The step at which to give up.
    pub last_step: Step,
    /// The last step that a crash can come before. A script may end with a crash.
    pub last_crash: Step,
    /// Give up at the first checkpoint after this many effective steps.
    pub max_effective: u64,
    pub proof_times: ProofTimes,
}

impl Ending {
    /// `own_limit` is the number of steps that the protocol's text allows for this n, if it says.
    pub(super) fn new(
        protocol: &Protocol,
        n: u32,
        choices: &Choices,
        own_limit: Option<u64>,
        crashes: &CrashPlan,
    ) -> Result<Self> {
        if choices.max_steps.is_some_and(|steps| steps > MAX_STEPS) {
            refuse!("that many steps is past the limit of {MAX_STEPS}. Use a smaller limit");
        }
        let script_length = match &choices.scheduler {
            Some(Scheduler::Script(script)) => Some(script.pairs().len() as u64),
            _ => None,
        };
        if let Some(length) = script_length.filter(|&length| crashes.last_step().0 > length + 1) {
            refuse!(
                "a crash is due at step {}, and the schedule ends at step {length}. Use an earlier step, or more pairs",
                crashes.last_step()
            );
        }
        // A limit that nobody chose for this run leaves time for the repair.
        let phases = 1 + u64::from(!crashes.once_stable.is_empty());
        let with_crashes = |steps: u64| steps.saturating_mul(phases).saturating_add(crashes.last_step().0);
        let limit = match (choices.max_steps, script_length) {
            (Some(steps), Some(length)) => Some(steps.min(length)),
            (steps, length) => steps.or(length).or(own_limit.map(with_crashes)),
        };
        let last_step = Step(limit.unwrap_or(with_crashes(default_steps(n))).min(MAX_STEPS));
        let asks_for_counts = protocol.predicate().is_some_and(|predicate| predicate.asks_for_counts());
        let goals: &[Goal] = match (choices.until, protocol.output_can_change()) {
            (Some(Until::Silent), _) => &[],
            (None, false) if asks_for_counts => &[Goal::Counts, Goal::Truth],
            (None, false) | (Some(Until::CountsStable), _) => &[Goal::Counts],
            (None, true) | (Some(Until::Stable), _) if asks_for_counts => &[Goal::Truth],
            (None, true) | (Some(Until::Stable), _) => &[Goal::Output],
        };
        let if_unreachable = match choices.max_steps.or(script_length) {
            Some(_) => IfUnreachable::RunToTheLimit,
            None => IfUnreachable::GiveUp,
        };
        let is_always_stable = protocol.has_fixed_truth() && !protocol.output_can_change();
        let without_a_goal = match choices.until {
            None if is_always_stable => WithoutAGoal::Stable,
            _ => WithoutAGoal::Undecided,
        };
        Ok(Self {
            goals,
            if_unreachable,
            without_a_goal,
            last_step,
            last_crash: if script_length == Some(last_step.0) { last_step.next() } else { last_step },
            max_effective: if limit.is_some() { u64::MAX } else { with_crashes(default_effective_steps(n)) },
            proof_times: match script_length {
                Some(_) => ProofTimes::AtTheLastStep,
                None => ProofTimes::AtRegularCheckpoints,
            },
        })
    }
}

/// 3·10⁶ + 2n⁴, which is enough for the slowest of the classic constructors.
fn default_steps(n: u32) -> u64 {
    u64::from(n).saturating_pow(4).saturating_mul(2).saturating_add(3_000_000)
}

/// 10⁶ + 100n², which stops a busy protocol that never settles.
fn default_effective_steps(n: u32) -> u64 {
    u64::from(n).pow(2).saturating_mul(100).saturating_add(1_000_000)
}
