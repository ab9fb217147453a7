//! Actor mode: a task for each node, one for the scheduler and one for the observer.
//!
//! Read `message`, `node`, `scheduler` and `observer` in that order. This file starts and stops them.
//!
//! Shutdown: the observer's last `Seen` says stop. The scheduler lets its handshakes land and
//! returns, which cancels the token, as a panic in any task would. The mailboxes then close, each
//! node returns its state, and the tracker waits for them all.

mod edge_map;
mod mailbox;
mod message;
mod node;
mod observer;
mod post;
mod scheduler;
mod tap;

pub(crate) use message::{Actor, Kind};
pub(crate) use tap::{Event, Recorder, Tape};

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::task::JoinError;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use self::edge_map::EdgeMap;
use self::post::Post;
use self::scheduler::Scheduler;
use self::tap::Tap;
use crate::error::{Error, Result};
use crate::model::{Configuration, NodeId, StateId, Table};
use crate::observer::{Findings, Observer, Verdict};
use crate::protocol::Protocol;
use crate::schedule::{Blind, Skip};

/// What the messages of an actor run amounted to. Only the causal depth is the same on every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Messages sent: four for each handshake, and the observer's words to the scheduler.
    pub messages: u64,
    /// The most handshakes that were introduced and not yet known by the scheduler to be over.
    pub peak_in_flight: u64,
    /// The longest chain of handshakes in which each shares a node with the next: the rounds that
    /// the run would take with a processor for each node. Under `skip`, of effective steps only.
    pub causal_depth: u64,
}

/// The handles that all tasks share.
struct World {
    table: Arc<Table>,
    edges: EdgeMap,
    post: Post,
    shutdown: CancellationToken,
}

/// The observer's logic. Under `skip` the scheduler consults it; otherwise only its own task does.
#[derive(Clone)]
struct SharedObserver(Arc<Mutex<Observer<'static>>>);

impl SharedObserver {
    fn lock(&self) -> MutexGuard<'_, Observer<'static>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Stops every task when it is dropped, so that a caller who abandons the run leaves none behind.
struct Curfew(Arc<World>);

impl Drop for Curfew {
    fn drop(&mut self) {
        self.0.shutdown.cancel();
        self.0.post.close_mailboxes();
    }
}

pub(crate) struct Setup {
    pub protocol: Protocol,
    /// Each node's state at step 0.
    pub states: Vec<StateId>,
    /// `None` for `skip`.
    pub schedule: Option<Blind>,
    pub seed: u64,
    pub in_flight: u64,
    pub jitter: Duration,
    pub recorder: Option<Arc<Recorder>>,
}

/// Runs on the current tokio runtime. The configuration comes from the nodes and the edge map.
pub(crate) async fn run(
    setup: Setup,
    observer: Observer<'static>,
) -> Result<(Findings, Configuration, Traffic)> {
    let Setup { protocol, mut states, schedule, seed, in_flight, jitter, recorder } = setup;
    let n = states.len();
    let (post, reports, inbox) = Post::new(n, Tap::new(&protocol, seed, jitter, recorder));
    let table = Arc::clone(protocol.table());
    let world =
        Arc::new(World { table, edges: EdgeMap::default(), post, shutdown: CancellationToken::new() });
    let curfew = Curfew(Arc::clone(&world));
    let scheduler = Scheduler { world: Arc::clone(&world), inbox, seen: observer::progress(&observer) };
    let gathers = schedule.is_some() && in_flight > 1 && n > 16;
    let schedule = schedule.ok_or_else(|| Skip::new(seed, observer.table(), observer.view()));
    let observer = SharedObserver(Arc::new(Mutex::new(observer)));

    let tracker = TaskTracker::new();
    let spawn = |(address, &state)| tracker.spawn(node::run(NodeId(address), state, Arc::clone(&world)));
    let nodes: Vec<_> = (0..).zip(&states).map(spawn).collect();
    let observing = tracker.spawn(observer::run(Arc::clone(&world), reports, observer.clone(), gathers));
    let (shutdown, view) = (world.shutdown.clone(), observer.clone());
    let scheduling = tracker.spawn(async move {
        let _done = shutdown.drop_guard_ref();
        match schedule {
            Ok(blind) => shutdown.run_until_cancelled(scheduler.run(blind, n, in_flight)).await,
            Err(skip) => shutdown.run_until_cancelled(scheduler.run_skipping(skip, view)).await,
        }
    });

    world.shutdown.cancelled().await;
    drop(curfew);
    tracker.close();
    tracker.wait().await;

    for (address, (task, state)) in nodes.into_iter().zip(&mut states).enumerate() {
        *state = task.await.map_err(|error| failure(&format!("node {address}"), &error))?;
    }
    let tally = observing.await.map_err(|error| failure("the observer", &error))?;
    let peak_in_flight = scheduling.await.map_err(|error| failure("the scheduler", &error))?.unwrap_or(0);
    let observer = Arc::into_inner(observer.0).expect("the tasks that shared it have ended");
    let (findings, _) = observer.into_inner().unwrap_or_else(PoisonError::into_inner).finish();

    let World { table, edges, .. } = Arc::into_inner(world).expect("the tasks that shared it have ended");
    let mut configuration = Configuration::of_states(&table, states.into_iter());
    edges.into_active().for_each(|(u, v)| configuration.connect(u, v));
    let causal_depth = if findings.verdict == Verdict::Silent { tally.effective_depth } else { tally.depth };
    let traffic = Traffic { messages: tally.messages, peak_in_flight, causal_depth };
    Ok((findings, configuration, traffic))
}

fn failure(who: &str, error: &JoinError) -> Error {
    Error::Failed(format!("the run broke down, because the task of {who} ended early: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Simulation;

    #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
    async fn a_node_that_panics_gives_an_error_and_no_hang() {
        let protocol = Protocol::builtin("2-slot", &[]).unwrap();
        let simulation = Simulation::builder(&protocol, 50).seed(1).build().unwrap();
        let mut setup = simulation.actor_setup(None);
        // No such state: looking it up in δ panics.
        setup.states.fill(StateId(999));
        let ended =
            tokio::time::timeout(Duration::from_secs(60), run(setup, simulation.observer(None))).await;
        let message = ended.expect("no hang").expect_err("an error").to_string();
        assert!(message.contains("the task of node") && message.contains("panicked"), "{message}");
    }

    /// tokio adds about 110 bytes and rounds up to 128, so this keeps a node's task at 256 bytes.
    #[test]
    fn a_node_fits_the_smallest_task() {
        fn size<A, B, C, F>(_: impl Fn(A, B, C) -> F) -> usize {
            size_of::<F>()
        }
        assert!(size(node::run) <= 136, "{} bytes", size(node::run));
    }
}
