//! Actor mode: the core's [`system`], set up for a scenario and given a transport.
//!
//! `post` is that transport. `faults` has worse routes for a message, `listeners` the tracing, and `tuned` the speed.

mod faults;
mod listeners;
mod post;
pub(crate) mod runtime;
mod supervised;
mod tuned;

pub(crate) use listeners::recorder::{Recorder, Tape};
pub(crate) use listeners::tap::Listeners;
pub use listeners::traffic::Traffic;

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc::unbounded_channel;
use tokio::task::JoinError;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use self::faults::carrier;
use self::faults::jitter::Jitter;
use self::listeners::tap::Tap;
use self::listeners::traffic::CausalDepth;
use self::post::{Addresses, Post, Route};
use self::supervised::SupervisedObserver;
use super::{Finished, Supervisor};
use crate::actors::EdgeMap;
use crate::actors::system::{self, Actors};
use crate::actors::tasks::{self, NodeProgram};
use crate::error::{Error, Result};
use crate::model::StateId;
use crate::simulation::layers::{AnyMessage, CrashableNode, LayeredObserver, LayeredScheduler};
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

type World = tasks::World<Post, CrashableNode>;

impl NodeProgram<AnyMessage> for CrashableNode {
    #[inline(always)]
    fn handle(&self, state: StateId, message: AnyMessage, edges: &EdgeMap) -> (StateId, Option<AnyMessage>) {
        self.react(state, message, edges)
    }

    #[inline(always)]
    fn has_halted(&self, state: StateId) -> bool {
        state == self.table.crashed()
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
    let table = scenario.protocol.table();
    let world = Arc::new(World {
        transport: post,
        program: CrashableNode { table: Arc::clone(table) },
        edges: EdgeMap::new(scenario.starting_edges()),
        shutdown: CancellationToken::new(),
    });
    let carrier = faults.any().then(|| {
        let longest_delay = if jitter.is_zero() { SIMULATED_DELAY } else { jitter };
        let network = Network::new(scenario, faults, in_flight as u64, longest_delay);
        tracker.spawn(carrier::carry(network, replies, tap, Arc::clone(&world)))
    });

    let observer = LayeredObserver::new(scenario, faults.safeguards);
    let actors = Actors {
        observer: SupervisedObserver { observer, supervisor, depth: CausalDepth::new(states.len()) },
        scheduler: LayeredScheduler::new(scenario, in_flight as u64, faults.safeguards),
        states,
    };
    let ended = system::run(actors, inboxes, &world, &tracker).await;
    let Actors { states, scheduler, observer } =
        ended.map_err(|failure| broke_down(&failure.actor.with_article(), &failure.error))?;

    let (packets, halt) = match carrier {
        Some(carrier) => carrier.await.map_err(|error| broke_down("the network", &error))?,
        None => (PacketCounts { sent: world.transport.addresses.count(), ..PacketCounts::default() }, None),
    };
    let SupervisedObserver { observer, supervisor, depth } = observer;
    supervisor.finish()?;
    let findings = observer.judge().findings();
    drop(observer);

    // The answer comes from the nodes and the edge map, not from the observer's view of them.
    let mut configuration = Configuration::of_states(table, states.into_iter());
    for (u, v) in world.edges.active() {
        configuration.connect(u, v);
    }
    let traffic = Traffic {
        messages: packets.sent,
        acknowledgements: packets.acknowledgements,
        resent: packets.resent,
        lost: packets.lost,
        duplicated: packets.duplicated,
        peak_in_flight: scheduler.peak_in_flight,
        causal_depth: depth.of_run(findings.verdict),
    };
    Ok(Ended { finished: Finished { findings, configuration }, traffic, halt })
}

fn broke_down(who: &str, error: &JoinError) -> Error {
    Error::Failed(format!("the run broke down, because the task of {who} ended early: {error}"))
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
        let node = tasks::node::<Post, CrashableNode>;
        assert!(size(node) <= 136, "{} bytes", size(node));
    }
}
