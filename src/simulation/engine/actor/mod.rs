//! Actor mode: a tokio task for each node, one for the scheduler and one for the observer.
//!
//! Read `tasks` first, and then `post`. This file starts the tasks and stops them. The three
//! folders can wait: `faults` has worse routes for a message, `listeners` the tracing, and `tuned` the speed.
//!
//! Shutdown: the observer's last `Seen` says stop. The scheduler lets its handshakes finish and
//! returns, which cancels the token, as a panic in any task would. The mailboxes then close, each
//! node returns its state, and the tracker waits for them all.

mod edge_map;
mod faults;
mod listeners;
mod post;
pub(crate) mod runtime;
mod tasks;
mod tuned;

pub(crate) use listeners::recorder::{Recorder, Tape};
pub(crate) use listeners::tap::Listeners;
pub use listeners::traffic::Traffic;

use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc::unbounded_channel;
use tokio::task::JoinHandle;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use self::edge_map::EdgeMap;
use self::faults::carrier;
use self::faults::jitter::Jitter;
use self::listeners::tap::Tap;
use self::listeners::traffic::CausalDepth;
use self::post::{Addresses, Post, Route};
use self::tasks::{Observing, World};
use super::{Finished, Supervisor};
use crate::error::{Error, Result};
use crate::model::{NodeId, StateId};
use crate::simulation::handshake::{Actor, ObserverActor, SchedulerActor};
use crate::simulation::network::{Faults, Halt, Network, PacketCounts};
use crate::simulation::scenario::Scenario;
use crate::storage::Configuration;

/// The longest delay on the simulated network, unless the jitter names another.
const SIMULATED_DELAY: Duration = Duration::from_micros(100);

/// How the actors are run. Only the lack of a safeguard can change a result.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The most handshakes at once.
    pub in_flight: usize,
    /// The longest delay of a message.
    pub jitter: Duration,
    pub faults: Faults,
}

/// What an actor run ends with.
#[derive(Debug)]
pub(crate) struct Ended {
    pub finished: Finished,
    pub traffic: Traffic,
    /// Why the actors could not bring it to an end themselves, if they could not.
    pub halt: Option<Halt>,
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
    listeners: Listeners,
) -> Result<Ended> {
    let Settings { in_flight, jitter, faults } = *settings;
    let tracker = TaskTracker::new();
    let (addresses, inboxes) = Addresses::new(states.len());
    let (to_carrier, replies) = unbounded_channel();
    let mut tap = Tap::new(scenario, listeners);
    let post = if faults.any() {
        Post::new(addresses, Route::Simulated(to_carrier), None)
    } else if jitter.is_zero() {
        Post::new(addresses, Route::Direct, tap.take())
    } else {
        let jitter = Jitter {
            seed: scenario.seed,
            longest: jitter,
            tasks: tracker.clone(),
            monitor: supervisor.monitor.clone(),
        };
        jitter.check_timer().await?;
        Post::new(addresses, Route::Delayed(jitter), tap.take())
    };
    let table = Arc::clone(scenario.protocol.table());
    let world = Arc::new(World {
        table,
        edges: EdgeMap::new(scenario.starting_edges()),
        post,
        shutdown: CancellationToken::new(),
    });
    let stopper = StopOnDrop(Arc::clone(&world));

    let (observer, first_word) = ObserverActor::new(scenario, faults.safeguards);
    let scheduler = SchedulerActor::new(scenario, in_flight as u64, faults.safeguards, first_word);
    let observing = Observing { observer, supervisor, depth: CausalDepth::new(states.len()) };

    let mut nodes = Vec::with_capacity(states.len());
    for (address, state) in (0..).map(NodeId).zip(states) {
        nodes.push(tracker.spawn(tasks::node(address, state, Arc::clone(&world))));
    }
    let observer = tracker.spawn(tasks::observer(observing, inboxes.observer, Arc::clone(&world)));
    let scheduler = tracker.spawn(tasks::scheduler(scheduler, inboxes.scheduler, Arc::clone(&world)));
    let carrier = faults.any().then(|| {
        let longest_delay = if jitter.is_zero() { SIMULATED_DELAY } else { jitter };
        let network = Network::new(scenario, faults, in_flight as u64, longest_delay);
        tracker.spawn(carrier::carry(network, replies, tap, Arc::clone(&world)))
    });

    world.shutdown.cancelled().await;
    drop(stopper);
    tracker.close();
    tracker.wait().await;

    let mut states = Vec::with_capacity(nodes.len());
    for (address, task) in (0..).map(NodeId).zip(nodes) {
        states.push(result_of(task, Actor::Node(address)).await?);
    }
    let Observing { observer, supervisor, depth } = result_of(observer, "the observer").await?;
    let peak_in_flight = result_of(scheduler, "the scheduler").await?;
    let (packets, halt) = match carrier {
        Some(carrier) => result_of(carrier, "the network").await?,
        None => (PacketCounts { sent: world.post.addresses.count(), ..PacketCounts::default() }, None),
    };
    supervisor.finish()?;
    let findings = observer.judge().findings();
    drop(observer);

    // The answer comes from the nodes and the edge map, not from the observer's view of them.
    let mut configuration = Configuration::of_states(&world.table, states.into_iter());
    world.edges.for_each_active(|u, v| configuration.connect(u, v));
    let traffic = Traffic {
        messages: packets.sent,
        acknowledgements: packets.acknowledgements,
        resent: packets.resent,
        lost: packets.lost,
        duplicated: packets.duplicated,
        peak_in_flight,
        causal_depth: depth.of_run(findings.verdict),
    };
    Ok(Ended { finished: Finished { findings, configuration }, traffic, halt })
}

/// What a task returned, or an error if it panicked.
async fn result_of<T>(task: JoinHandle<T>, who: impl Display) -> Result<T> {
    task.await.map_err(|error| {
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
            Listeners::default(),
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
