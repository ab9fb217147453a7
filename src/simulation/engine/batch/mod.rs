//! The scheduler `batch`: a run that keeps only the number of nodes in each state.
//!
//! While many steps are effective it takes them a batch at a time (`collisions`, and then `bulk`). While few are, it
//! jumps from one to the next. Both ways have exactly the distribution of `uniform`, so the choice between them is
//! only one of speed. The method is from Berenbrink, Hammer, Kaaser, Meyer, Penschuck and Tran, "Simulating
//! Population Protocols in Sub-Constant Time per Interaction" (2020).
//!
//! Seeds rest on every choice made in this folder, its constants too. Golden tests pin them.

mod applies;
mod bulk;
mod collisions;
mod dice;
mod population;
mod rows;
mod samples;
#[cfg(test)]
mod tests;
mod unimodal;

pub(crate) use applies::{check_choices, check_rules, needs_nodes};
pub(crate) use samples::{Samples, Spacing};

use self::population::Population;
use self::rows::{Rows, Survey};
use crate::limits::MAX_STEPS;
use crate::model::{Judge, StateId, Step};
use crate::simulation::judge::{Convergence, Findings, ProvingJudge, log};
use crate::simulation::monitor::Monitor;
use crate::simulation::scenario::Scenario;
use crate::simulation::schedule::Gap;

// What things take, in readings of one count. A collision takes about as long as a draw.
const DRAW_COST: u64 = 60;
const JUMP_COST: u64 = 40;
/// Each collision takes time for the earlier ones of its batch.
const MOST_COLLISIONS: u64 = 4096;

/// What a run on counts ends with.
pub(crate) struct Counted {
    pub findings: Findings,
    pub census: Vec<(StateId, u32)>,
    /// Those of the output graph, which is a forest.
    pub edges: u64,
}

/// The scenario must have passed [`check_rules`].
pub(crate) fn run(scenario: &Scenario, monitor: &Monitor) -> Counted {
    if log::effective_steps() {
        tracing::warn!(target: log::SCHEDULER, "`batch` keeps only counts, so it has no steps to trace. Use `skip`");
    }
    run_by(scenario, monitor, batch_or_jump)
}

/// As [`run`], and samples the counts on the way. That cuts some batches short, so a seed gives another run.
pub(crate) fn run_and_sample(scenario: &Scenario, monitor: &Monitor) -> (Counted, Samples) {
    let mut samples = Samples::new(scenario.ending.last_step.0);
    let counted = run_by(scenario, monitor, |population, survey, most_steps| {
        if population.now == samples.next_step() {
            samples.add(population.census());
        }
        batch_or_jump(population, survey, most_steps.min(samples.next_step() - population.now));
    });
    (counted, samples)
}

/// `advance` takes at least one step, and at most as many as it is told.
fn run_by(
    scenario: &Scenario,
    monitor: &Monitor,
    mut advance: impl FnMut(&mut Population<'_>, Survey, u64),
) -> Counted {
    let rows = Rows::of(scenario.protocol.table());
    let mut population = Population::new(scenario, &rows);
    let mut judge = ProvingJudge::new(scenario, &population.stand_in());
    let mut convergence = Convergence::new(scenario, |state| population.counts[state.index()] as u32);
    while !judge.is_over() && !monitor.is_interrupted() {
        let horizon = judge.horizon().0;
        while population.now < horizon && !monitor.is_interrupted() {
            monitor.publish(population.now, population.progress.effective_steps);
            let (survey, steps_left) = (rows.survey(&population.counts), horizon - population.now);
            if survey.reacting == 0 {
                population.now = MAX_STEPS;
            } else {
                advance(&mut population, survey, steps_left);
                // Within a batch the counts are not known, so this is as exact as a batch is short.
                let Population { progress, counts, .. } = &population;
                convergence.follow(progress.last_effective, progress.effective_steps, |it| {
                    counts[it.index()] as u32
                });
            }
        }
        judge.catch_up(population.progress, Step(population.now), &population.stand_in());
    }
    let findings = Findings { true_since: convergence.true_since(), ..judge.findings() };
    Counted { findings, census: population.census(), edges: population.edges }
}

/// A batch of L steps has about 2L² / n collisions. It is quickest with as many of those as of draws in bulk.
fn batch_or_jump(population: &mut Population<'_>, survey: Survey, most_steps: u64) {
    let collisions = survey.draws.min(MOST_COLLISIONS);
    let steps = ((collisions * population.n / 2) as f64).sqrt().ceil();
    let jumps = steps * survey.reacting as f64 / population.pairs() as f64;
    let batch_cost = (survey.draws + collisions) * DRAW_COST + survey.readings;
    if jumps * ((JUMP_COST + survey.readings) as f64) < batch_cost as f64 {
        jump(population, survey, most_steps);
    } else {
        collisions::take(population, most_steps.min(steps as u64));
    }
}

/// Goes to the next step between two states that react. The wait has no memory, so it may be cut short.
fn jump(population: &mut Population<'_>, survey: Survey, most_steps: u64) {
    let wait = Gap::new(survey.reacting, population.pairs()).steps(population.dice.word());
    population.now += wait.min(most_steps);
    if wait <= most_steps {
        let number = population.dice.below(survey.reacting);
        let [a, b] = population.rows.reacting_pair(&population.counts, number);
        for (from, to) in [a, b].into_iter().zip(population.meet(a, b, population.now)) {
            population.counts[from.index()] -= 1;
            population.counts[to.index()] += 1;
        }
    }
}
