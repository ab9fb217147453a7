//! Running both modes on one seed, and finding the first place where they differ.

use std::thread;

use super::step_stream::step_stream;
use super::{Difference, Mode, Outcome, Simulation};
use crate::error::{Error, Result};
use crate::input::machine::cannot_start;
use crate::input::protocol::Protocol;
use crate::simulation::engine::Watcher;
use crate::simulation::judge::log;
use crate::storage::Change;

/// The outcomes of both modes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// What the actors came to.
    pub actor: Outcome,
    /// What the sequential engine came to.
    pub sequential: Outcome,
    /// The first difference, or `None` if every step and the final configuration agree.
    pub difference: Option<Difference>,
}

impl Simulation {
    /// Runs both modes side by side, and compares each effective step and the final configuration.
    ///
    /// # Errors
    /// If either run fails or is interrupted, or actor mode would not fit in memory.
    pub fn compare(&self) -> Result<Comparison> {
        self.needs_nodes("comparing the modes")?;
        let actor = self.to_builder().mode(Mode::Actor).build()?;
        if !actor.has_all_safeguards() {
            return actor.compare_without_safeguards();
        }
        let sequential = self.in_sequential_mode()?;
        side_by_side(
            self.protocol(),
            |watcher| actor.execute(Some(watcher), None),
            |watcher| {
                let run = || sequential.execute(Some(watcher), None);
                // The log of a faulty network is a function of the seed. A second thread's would mix with it.
                if self.has_faults() { log::silently(run) } else { run() }
            },
        )
    }
}

/// The steps are compared as they come, so memory does not grow with the length of the run.
fn side_by_side(
    protocol: &Protocol,
    actor: impl FnOnce(Watcher<'static>) -> Result<Outcome> + Send,
    sequential: impl FnOnce(Watcher<'static>) -> Result<Outcome> + Send,
) -> Result<Comparison> {
    thread::scope(|scope| {
        let (actor_watcher, actor_steps) = step_stream();
        let (sequential_watcher, sequential_steps) = step_stream();
        let actor =
            thread::Builder::new().spawn_scoped(scope, || actor(actor_watcher)).map_err(cannot_start)?;
        let sequential = thread::Builder::new()
            .spawn_scoped(scope, || sequential(sequential_watcher))
            .map_err(cannot_start)?;

        let in_steps = first_differing_step(protocol, actor_steps, sequential_steps);
        let actor = actor.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        let sequential = sequential.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        if actor.was_interrupted() || sequential.was_interrupted() {
            return Err(Error::Interrupted);
        }
        let difference = in_steps.or_else(|| Difference::at_the_end(&actor, &sequential));
        Ok(Comparison { actor, sequential, difference })
    })
}

fn first_differing_step(
    protocol: &Protocol,
    mut actor: impl Iterator<Item = Change>,
    mut sequential: impl Iterator<Item = Change>,
) -> Option<Difference> {
    loop {
        let (by_actors, by_loop) = (actor.next(), sequential.next());
        let step = by_actors.iter().chain(&by_loop).map(Change::step).min()?;
        if by_actors == by_loop {
            continue;
        }
        let describe = |side: Option<Change>| match side {
            Some(change) if change.step() == step => log::describe_change(protocol, &change),
            _ => format!("step {step}: no change"),
        };
        return Some(Difference::at_step(step, describe(by_actors), describe(by_loop)));
    }
}

#[cfg(test)]
mod tests {
    use web_time::Instant;

    use super::*;
    use crate::model::{Edge, Interaction, Judge, NodeId};
    use crate::simulation::engine::sequential::Run;
    use crate::simulation::judge::Effort;
    use crate::simulation::schedule::FixedSchedule;

    /// The sequential engine, except that `fault` may tamper with each step and the final edges.
    fn compare_with_faulty(fault: fn(&mut Interaction), extra_edge: Option<(u32, u32)>) -> Option<String> {
        let protocol = Protocol::builtin("2-slot", &[]).unwrap();
        let simulation = Simulation::builder(&protocol, 8).seed(1).max_steps(1000).build().unwrap();
        let faulty = |watcher| {
            let mut run = Run::start(simulation.scenario(), simulation.supervisor(Some(watcher)));
            let schedule = FixedSchedule::of(simulation.scenario()).unwrap();
            while run.goes_on() {
                let mut interaction = run.interaction(schedule.encounter(run.judge.now().next()));
                fault(&mut interaction);
                if interaction.is_effective() {
                    run.apply(&interaction);
                }
                run.pass(interaction.encounter.step, Effort::STEP);
            }
            let mut finished = run.finish()?;
            if let Some((u, v)) = extra_edge {
                finished.configuration.connect(NodeId(u), NodeId(v));
            }
            Ok(Outcome::new(simulation.scenario(), finished, None, Instant::now()))
        };
        let comparison =
            side_by_side(&protocol, |watcher| simulation.execute(Some(watcher), None), faulty).unwrap();
        comparison.difference.map(|difference| difference.to_string())
    }

    #[test]
    fn a_sound_engine_passes() {
        assert_eq!(compare_with_faulty(|_| {}, None), None);
    }

    #[test]
    fn an_engine_that_drops_a_step_is_caught_at_that_step() {
        let report = compare_with_faulty(
            |it| it.after = if it.encounter.step.0 == 43 { it.before } else { it.after },
            None,
        );
        let report = report.unwrap();
        assert!(report.starts_with("the modes differ first at step 43\n  actor       step 43: "), "{report}");
        assert!(
            report.contains("(O_0, F, 0) → (O_1, O_0, 1)")
                && report.ends_with("sequential  step 43: no change")
        );
    }

    #[test]
    fn an_engine_that_forgets_edges_is_shown_from_both_sides() {
        let report = compare_with_faulty(|it| it.after.edge = Edge::Inactive, None).unwrap();
        assert!(
            report.contains("(L_0, F, 0) → (L_1, O_0, 1)") && report.ends_with("0), which is not δ"),
            "{report}"
        );
    }

    #[test]
    fn a_wrong_final_configuration_is_caught_although_every_step_agrees() {
        let expected = "the modes differ first at the final neighbours of node 0\n  actor       [2,5]\n  sequential  [1,2,5]";
        assert_eq!(compare_with_faulty(|_| {}, Some((0, 1))).unwrap(), expected);
    }
}
