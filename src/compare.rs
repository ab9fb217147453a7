//! Running both modes on one seed, and finding the first place where they differ.

use std::fmt;
use std::sync::mpsc::{Receiver, sync_channel};

use crate::error::{Error, Result};
use crate::machine::cannot_start;
use crate::model::{Interaction, NodeId};
use crate::observer::{Watcher, log};
use crate::outcome::Outcome;
use crate::protocol::Protocol;
use crate::simulation::{Mode, Simulation};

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

/// One place where the modes differ, with both sides in words.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Such as "step 17" or "the final state of node 3".
    pub place: String,
    /// What actor mode has there.
    pub actor: String,
    /// What sequential mode has there.
    pub sequential: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { place, actor, sequential } = self;
        write!(f, "the modes differ first at {place}\n  actor       {actor}\n  sequential  {sequential}")
    }
}

impl Simulation {
    /// Runs both modes side by side, and compares each effective step and the final configuration.
    ///
    /// # Errors
    /// If either run fails or is interrupted, or actor mode would not fit in memory.
    pub fn compare(&self) -> Result<Comparison> {
        let actor = self.to_builder().mode(Mode::Actor).build()?;
        let sequential = self.to_builder().mode(Mode::Sequential).monitor(&self.monitor().part()).build()?;
        side_by_side(
            self.protocol(),
            |watcher| actor.execute(Some(watcher), None),
            |watcher| sequential.execute(Some(watcher), None),
        )
    }
}

/// Sends steps on in batches, as waking another thread for each would cost more than the step.
struct Batcher {
    batch: Vec<Interaction>,
    sender: std::sync::mpsc::SyncSender<Vec<Interaction>>,
}

impl Batcher {
    fn watcher() -> (Watcher<'static>, Receiver<Vec<Interaction>>) {
        let (sender, receiver) = sync_channel(4);
        let mut batcher = Self { batch: Vec::new(), sender };
        (Box::new(move |interaction| batcher.push(*interaction)), receiver)
    }

    fn push(&mut self, interaction: Interaction) {
        self.batch.push(interaction);
        if self.batch.len() == 1024 {
            self.flush();
        }
    }

    /// Once a difference is found nobody listens any more, and the run just finishes.
    fn flush(&mut self) {
        self.sender.send(std::mem::take(&mut self.batch)).unwrap_or_default();
    }
}

impl Drop for Batcher {
    fn drop(&mut self) {
        self.flush();
    }
}

/// The steps are compared as they come, so memory does not grow with the length of the run.
fn side_by_side(
    protocol: &Protocol,
    actor: impl FnOnce(Watcher<'static>) -> Result<Outcome> + Send,
    sequential: impl FnOnce(Watcher<'static>) -> Result<Outcome> + Send,
) -> Result<Comparison> {
    let ((watch_actor, from_actor), (watch_sequential, from_sequential)) =
        (Batcher::watcher(), Batcher::watcher());
    let (in_steps, actor, sequential) = std::thread::scope(|scope| {
        let steps = [from_actor, from_sequential].map(|side| side.into_iter().flatten());
        let runs = [
            std::thread::Builder::new().spawn_scoped(scope, || actor(watch_actor)).map_err(cannot_start)?,
            std::thread::Builder::new()
                .spawn_scoped(scope, || sequential(watch_sequential))
                .map_err(cannot_start)?,
        ];
        let in_steps = first_step(protocol, steps);
        let [actor, sequential] =
            runs.map(|run| run.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        Ok::<_, Error>((in_steps, actor, sequential))
    })?;
    let (actor, sequential) = (actor?, sequential?);
    if actor.was_interrupted() || sequential.was_interrupted() {
        return Err(Error::Interrupted);
    }
    let difference = in_steps.or_else(|| at_the_end([&actor, &sequential]));
    Ok(Comparison { actor, sequential, difference })
}

fn first_step(protocol: &Protocol, mut sides: [impl Iterator<Item = Interaction>; 2]) -> Option<Difference> {
    loop {
        let next = sides.each_mut().map(Iterator::next);
        let step = next.iter().flatten().map(|interaction| interaction.encounter.step).min()?;
        if next[0] != next[1] {
            let [actor, sequential] = next.map(|side| match side {
                Some(interaction) if interaction.encounter.step == step => {
                    log::describe(protocol, &interaction)
                }
                _ => format!("step {step}: no change"),
            });
            return Some(Difference { place: format!("step {step}"), actor, sequential });
        }
    }
}

fn at_the_end(sides: [&Outcome; 2]) -> Option<Difference> {
    let differing =
        |place: String, [actor, sequential]: [String; 2]| Some(Difference { place, actor, sequential });
    for u in (0..sides[0].n()).map(NodeId) {
        let states = sides.map(|side| side.state(u));
        if states[0] != states[1] {
            return differing(format!("the final state of node {u}"), states.map(String::from));
        }
        let edges = sides.map(|side| side.graph().active_neighbours(u));
        if edges[0] != edges[1] {
            return differing(
                format!("the final neighbours of node {u}"),
                edges.map(|all| serde_json::json!(all).to_string()),
            );
        }
    }
    let [actor, sequential] = sides.map(Outcome::result_json);
    let (field, value) = actor.as_object()?.iter().find(|&(field, value)| sequential[field] != *value)?;
    differing(format!("the field `{field}`"), [value.to_string(), sequential[field].to_string()])
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::model::{Edge, Step};

    /// The sequential engine, except that `fault` may tamper with each step and the final edges.
    fn compare_with_faulty(fault: fn(&mut Interaction), extra_edge: Option<(u32, u32)>) -> Option<String> {
        let protocol = Protocol::builtin("2-slot", &[]).unwrap();
        let simulation = Simulation::builder(&protocol, 8).seed(1).max_steps(1000).build().unwrap();
        let faulty = |watcher| {
            let mut observer = simulation.observer(Some(watcher));
            let schedule = simulation.blind_schedule().unwrap();
            while observer.carries_on() {
                let encounter = schedule.encounter(Step(observer.now().0 + 1));
                let mut interaction = observer.view().interaction(observer.table(), encounter);
                fault(&mut interaction);
                observer.step(&interaction);
            }
            let (findings, mut configuration) = observer.finish();
            extra_edge.into_iter().for_each(|(u, v)| configuration.connect(NodeId(u), NodeId(v)));
            Outcome::new(&simulation, findings, configuration, None, Instant::now())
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
