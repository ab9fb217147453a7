//! Sequential mode: one loop on one thread, with no tokio. It works on the observer's own view.

mod sieve;
mod sketch;
mod tuned;

use super::next_effective;
use crate::model::Step;
use crate::observer::{Observer, log};
use crate::schedule::lanes::Lanes;
use crate::schedule::{Blind, Skip};

/// Runs a schedule that is settled in advance.
pub(crate) fn run(schedule: &Blind, lanes: Lanes, observer: &mut Observer<'_>) {
    match schedule {
        Blind::Uniform(uniform) if !log::every_step() => tuned::run(uniform, lanes, observer),
        _ => plain(schedule, observer),
    }
}

/// The model, word for word. `tuned` is tested against it.
fn plain(schedule: &Blind, observer: &mut Observer<'_>) {
    while observer.carries_on() {
        let encounter = schedule.encounter(Step(observer.now().0 + 1));
        if log::every_step() {
            log::drawn(encounter);
        }
        let interaction = observer.view().interaction(observer.table(), encounter);
        observer.step(&interaction);
    }
}

/// Runs the `skip` schedule.
pub(crate) fn run_skipping(seed: u64, observer: &mut Observer<'_>) {
    let mut skip = Skip::new(seed, observer.table(), observer.view());
    while let Some(interaction) = next_effective(&mut skip, observer) {
        observer.record(&interaction);
        observer.pass(interaction.encounter.step, 0);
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
                let result = |lanes: Option<Lanes>| {
                    let mut observer = simulation.observer(None);
                    let schedule = simulation.blind_schedule().unwrap();
                    match lanes {
                        Some(lanes) => run(&schedule, lanes, &mut observer),
                        None => plain(&schedule, &mut observer),
                    }
                    let (found, configuration) = observer.finish();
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
