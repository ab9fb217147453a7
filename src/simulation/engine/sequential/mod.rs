//! Sequential mode: one loop, with no tokio and no messages.

mod plain;
mod run;
mod tuned;

pub(crate) use run::Run;

use super::{Finished, Supervisor};
use crate::error::Result;
use crate::model::Judge;
use crate::simulation::judge::{Effort, log};
use crate::simulation::scenario::Scenario;
use crate::simulation::schedule::lanes::Lanes;
use crate::simulation::schedule::{FixedSchedule, Skip};

/// `lanes` are the vector instructions that the tuned loop may use. They cannot change a result.
pub(crate) fn run(scenario: &Scenario, lanes: Lanes, supervisor: Supervisor<'_>) -> Result<Finished> {
    let mut run = Run::start(scenario, supervisor);
    // Each loop goes on until the run is over, or until a crash.
    while run.goes_on() || run.judge.is_crashing() {
        match FixedSchedule::of(scenario) {
            _ if run.judge.is_crashing() => run.crash(),
            // The tuned loop passes over idle steps unseen, so it cannot log them.
            Some(FixedSchedule::Uniform(uniform)) if !log::every_step() => {
                tuned::run(uniform, lanes, &mut run)
            }
            Some(schedule) => plain::run(schedule, &mut run),
            None => skipping(scenario, &mut run),
        }
    }
    run.finish()
}

/// From one effective step straight to the next.
fn skipping(scenario: &Scenario, run: &mut Run<'_>) {
    let logs = log::every_step();
    let mut skip = Skip::new(scenario, &run.configuration, run.judge.now());
    while run.goes_on() {
        let Some(interaction) = run.judge.skip_ahead(&mut skip, &run.configuration) else {
            continue;
        };
        if logs {
            log::skipped_to(interaction.encounter.step);
            log::drawn(interaction.encounter, true);
        }
        run.apply(&interaction);
        run.pass(interaction.encounter.step, Effort::NONE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Definition, Protocol, Simulation, SimulationBuilder};

    /// Holds the tuned loop to the plain one, with each set of vector instructions.
    fn check(builder: SimulationBuilder) {
        let simulation = builder.build().unwrap();
        let scenario = simulation.scenario();
        let summary = |finished: Result<Finished>| {
            let Finished { findings: found, configuration } = finished.unwrap();
            let counts = configuration.live_states().map(|state| (state, configuration.count(state)));
            let states = (configuration.states().collect::<Vec<_>>(), counts.collect::<Vec<_>>());
            (found.verdict, found.steps, found.running_time, found.digest, states)
        };
        let mut plainly = Run::start(scenario, simulation.supervisor(None));
        plain::run(FixedSchedule::of(scenario).unwrap(), &mut plainly);
        let expected = summary(plainly.finish());
        for lanes in Lanes::available() {
            let tuned = run(scenario, lanes, simulation.supervisor(None));
            let (name, n, seed) = (scenario.protocol.name(), scenario.n, scenario.seed);
            assert!(summary(tuned) == expected, "{name}, n = {n}, seed {seed}, {lanes:?}");
        }
    }

    #[test]
    fn every_vector_path_gives_the_run_of_the_plain_loop() {
        let sizes = [(9, 3), (150, 2), (3_000, 1), (70_000, 1)];
        for (name, (n, seeds)) in Definition::builtin_names().flat_map(|name| sizes.map(|size| (name, size)))
        {
            let protocol = Protocol::builtin(name, &[]).unwrap();
            for seed in 0..seeds {
                check(Simulation::builder(&protocol, n).seed(seed).max_steps(1_200_000));
            }
        }
    }

    /// At this size the marks are folded. The first half of
    /// an epidemic widens the sieve again and again, and the second half never does.
    #[test]
    fn a_sieve_that_keeps_widening_gives_the_run_of_the_plain_loop() {
        let epidemic = Protocol::parse("epidemic", "start I = 1, S\n(I, S) -> (I, I)").unwrap();
        check(Simulation::builder(&epidemic, 300_000).seed(1));
    }
}
