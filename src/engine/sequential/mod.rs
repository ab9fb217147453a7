//! Sequential mode: one loop on one thread, with no tokio and no messages.

mod list;
mod run;
mod sieve;
mod sketch;
mod tuned;

pub(crate) use run::Run;

use super::{Finished, Supervisor};
use crate::error::Result;
use crate::observer::{Effort, log};
use crate::scenario::Scenario;
use crate::schedule::lanes::Lanes;
use crate::schedule::{FixedSchedule, Skip};

pub(crate) fn run(scenario: &Scenario, lanes: Lanes, supervisor: Supervisor<'_>) -> Result<Finished> {
    let mut run = Run::start(scenario, supervisor);
    // Each loop goes on until the run is over, or until a crash.
    while run.goes_on() || run.observer.is_crashing() {
        match FixedSchedule::of(scenario) {
            _ if run.observer.is_crashing() => run.crash(),
            // The tuned loop passes over idle steps unseen, so it cannot log them.
            Some(FixedSchedule::Uniform(uniform)) if !log::every_step() => {
                tuned::run(&uniform, lanes, &mut run)
            }
            Some(schedule) => plain(&schedule, &mut run),
            None => skipping(scenario, &mut run),
        }
    }
    run.finish()
}

/// The model, word for word. `tuned` is tested against it.
fn plain(schedule: &FixedSchedule, run: &mut Run<'_>) {
    let logs = log::every_step();
    while run.goes_on() {
        if run.observer.is_waiting() && !logs {
            run.pass(run.observer.horizon(), Effort::NONE);
            continue;
        }
        let encounter = schedule.encounter(run.observer.now().next());
        if logs {
            log::drawn(encounter);
        }
        let interaction = run.interaction(encounter);
        run.take(&interaction);
    }
}

/// From one effective step straight to the next.
fn skipping(scenario: &Scenario, run: &mut Run<'_>) {
    let logs = log::every_step();
    let mut skip = Skip::new(scenario, &run.configuration, run.observer.now());
    while run.goes_on() {
        let Some(interaction) = run.observer.skip_ahead(&mut skip, &run.configuration) else {
            continue;
        };
        if logs {
            log::skipped_to(interaction.encounter.step);
            log::drawn(interaction.encounter);
        }
        run.apply(&interaction);
        run.pass(interaction.encounter.step, Effort::NONE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Definition, Protocol, Simulation};

    #[test]
    fn every_vector_path_gives_the_run_of_the_plain_loop() {
        let sizes = [(9, 3), (150, 2), (3_000, 1), (70_000, 1)];
        for (name, (n, seeds)) in Definition::builtin_names().flat_map(|name| sizes.map(|size| (name, size)))
        {
            let protocol = Protocol::builtin(name, &[]).unwrap();
            for seed in 0..seeds {
                let simulation =
                    Simulation::builder(&protocol, n).seed(seed).max_steps(1_200_000).build().unwrap();
                let scenario = simulation.scenario();
                let result = |lanes: Option<Lanes>| {
                    let finished = match lanes {
                        Some(lanes) => run(scenario, lanes, simulation.supervisor(None)),
                        None => {
                            let mut run = Run::start(scenario, simulation.supervisor(None));
                            plain(&FixedSchedule::of(scenario).unwrap(), &mut run);
                            run.finish()
                        }
                    };
                    let Finished { findings: found, configuration } = finished.unwrap();
                    (found.verdict, found.steps, found.digest, configuration.states().collect::<Vec<_>>())
                };
                let expected = result(None);
                for lanes in Lanes::available() {
                    assert!(result(Some(lanes)) == expected, "{name}, n = {n}, seed {seed}, {lanes:?}");
                }
            }
        }
    }
}
