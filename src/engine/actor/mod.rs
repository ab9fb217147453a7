//! Actor mode: a tokio task for each node, one for the scheduler and one for the observer.
//!
//! Read `tasks` first, and then `post`. This file starts the tasks and stops them.
//!
//! Shutdown: the observer's last `Seen` says stop. The scheduler lets its handshakes finish and
//! returns, which cancels the token, as a panic in any task would. The mailboxes then close, each
//! node returns its state, and the tracker waits for them all.

mod batch;
mod edge_map;
mod jitter;
mod mailbox;
mod post;
mod recorder;
pub(crate) mod runtime;
mod sync;
mod tap;
mod tasks;
mod traffic;

pub(crate) use recorder::{Recorder, Tape};
pub use traffic::Traffic;

use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinHandle;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use self::batch::Reports;
use self::edge_map::EdgeMap;
use self::jitter::Jitter;
use self::post::{Addresses, Post};
use self::tap::Tap;
use self::tasks::{Observing, World};
use self::traffic::CausalDepth;
use super::{Finished, Supervisor};
use crate::error::{Error, Result};
use crate::handshake::{Actor, ObserverActor, SchedulerActor};
use crate::model::{Configuration, NodeId, StateId};
use crate::scenario::{Scenario, Scheduler};

/// How the actors are run. None of this changes a result.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The most handshakes at once.
    pub in_flight: usize,
    /// The longest delay of a message.
    pub jitter: Duration,
}

/// Stops every task when it is dropped, so that a caller who abandons the run leaves none behind.
struct StopOnDrop(Arc<World>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.shutdown.cancel();
        self.0.post.addresses.close_mailboxes();
    }
}

/// Runs on the current tokio runtime, with the nodes starting in `states`.
pub(crate) async fn run(
    scenario: &Scenario,
    states: Vec<StateId>,
    settings: &Settings,
    supervisor: Supervisor<'static>,
    recorder: Option<Arc<Recorder>>,
) -> Result<(Finished, Traffic)> {
    let tracker = TaskTracker::new();
    let (addresses, inboxes) = Addresses::new(states.len());
    let jitter = Jitter { seed: scenario.seed, longest: settings.jitter, tasks: tracker.clone() };
    let jitter = if settings.jitter.is_zero() { None } else { Some(jitter) };
    let world = Arc::new(World {
        table: Arc::clone(scenario.protocol.table()),
        edges: EdgeMap::default(),
        post: Post::new(addresses, jitter, Tap::new(scenario, recorder)),
        shutdown: CancellationToken::new(),
    });
    let stopper = StopOnDrop(Arc::clone(&world));

    let (observer, first_word) = ObserverActor::new(scenario);
    let scheduler = SchedulerActor::new(scenario, settings.in_flight as u64, first_word);
    let observing = Observing { observer, supervisor, depth: CausalDepth::new(states.len()) };
    let can_overlap = settings.in_flight > 1 && scenario.scheduler != Scheduler::Skip;
    let reports = Reports::new(inboxes.observer, scenario.n, can_overlap);

    let mut nodes = Vec::with_capacity(states.len());
    for (address, state) in (0..).map(NodeId).zip(states) {
        nodes.push(tracker.spawn(tasks::node(address, state, Arc::clone(&world))));
    }
    let observer = tracker.spawn(tasks::observer(observing, reports, Arc::clone(&world)));
    let scheduler = tracker.spawn(tasks::scheduler(scheduler, inboxes.scheduler, Arc::clone(&world)));

    world.shutdown.cancelled().await;
    drop(stopper);
    tracker.close();
    tracker.wait().await;

    let mut states = Vec::with_capacity(nodes.len());
    for (address, task) in (0..).map(NodeId).zip(nodes) {
        states.push(result_of(task, Actor::Node(address)).await?);
    }
    let Observing { observer, supervisor, depth } = result_of(observer, Actor::Observer).await?;
    let peak_in_flight = result_of(scheduler, Actor::Scheduler).await?;
    supervisor.finish()?;
    let findings = observer.judge().findings();
    drop(observer);

    // The answer comes from the nodes and the edge map, not from the observer's view of them.
    let mut configuration = Configuration::of_states(&world.table, states.into_iter());
    world.edges.for_each_active(|u, v| configuration.connect(u, v));
    let traffic = Traffic {
        messages: world.post.addresses.count(),
        peak_in_flight,
        causal_depth: depth.of_run(findings.verdict),
    };
    Ok((Finished { findings, configuration }, traffic))
}

/// What a task returned, or an error if it panicked.
async fn result_of<T>(task: JoinHandle<T>, actor: Actor) -> Result<T> {
    task.await.map_err(|error| {
        let who = if matches!(actor, Actor::Node(_)) { actor.to_string() } else { format!("the {actor}") };
        Error::Failed(format!("the run broke down, because the task of {who} ended early: {error}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Protocol, Simulation};

    #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
    async fn a_node_that_panics_gives_an_error_and_no_hang() {
        let protocol = Protocol::builtin("2-slot", &[]).unwrap();
        let simulation = Simulation::builder(&protocol, 50).seed(1).build().unwrap();
        // No such state: looking it up in δ panics.
        let states = vec![StateId(999); 50];
        let running = run(
            simulation.scenario(),
            states,
            simulation.actor_settings(),
            simulation.supervisor(None),
            None,
        );
        let ended = tokio::time::timeout(Duration::from_secs(60), running).await;
        let message = ended.expect("no hang").expect_err("an error").to_string();
        assert!(message.contains("the task of node") && message.contains("panicked"), "{message}");
    }

    /// tokio adds about 110 bytes and rounds up to 128, so this keeps a node's task at 256 bytes.
    #[test]
    fn a_node_fits_the_smallest_task() {
        fn size<A, B, C, F>(_: impl Fn(A, B, C) -> F) -> usize {
            size_of::<F>()
        }
        assert!(size(tasks::node) <= 136, "{} bytes", size(tasks::node));
    }
}
