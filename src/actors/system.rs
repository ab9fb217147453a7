//! Starting the tasks, and stopping them without leaving one behind.
//!
//! Starting is easy. Stopping takes care, because a message may be on its way at any moment. It goes in this order:
//!
//! 1. The judge ends the run, and the observer's next Seen says stop.
//! 2. The scheduler introduces nothing more, and waits until its open steps are over. Now no step is half done.
//! 3. The scheduler's task returns, which cancels the shutdown token.
//! 4. The observer's task sees that, and returns. The mailboxes are closed, and each node's task returns its state.
//!
//! The nodes do not watch the token themselves, as that would make each of their tasks larger.
//!
//! The final states come from the nodes, and the final edges from the edge map. The observer has a copy of both, but
//! using it would hide exactly the mistakes that a comparison with the model's loop is meant to find.

use std::sync::Arc;

use tokio::sync::mpsc::UnboundedReceiver;
use tokio::task::{JoinError, JoinHandle};
use tokio_util::task::TaskTracker;

use super::tasks::{self, NodeProgram, Transport, World};
use super::{Actor, StateMachine};
use crate::model::{NodeId, StateId};

/// Every actor, before the run or after it.
pub(crate) struct Actors<S, O> {
    /// The state of each node.
    pub states: Vec<StateId>,
    pub scheduler: S,
    pub observer: O,
}

/// Where the transport puts the messages for the scheduler and for the observer.
pub(crate) struct Inboxes<M> {
    pub scheduler: UnboundedReceiver<M>,
    pub observer: UnboundedReceiver<M>,
}

/// The task of this actor did not return, because it panicked.
#[derive(Debug)]
pub(crate) struct TaskFailure {
    pub actor: Actor,
    pub error: JoinError,
}

/// Gives each actor a task on the current tokio runtime, and returns the actors once the run is over.
///
/// `tracker` counts the tasks. A transport that has tasks of its own adds them to it, so that they are waited for too.
pub(crate) async fn run<T, P, S, O>(
    actors: Actors<S, O>,
    inboxes: Inboxes<T::Message>,
    world: &Arc<World<T, P>>,
    tracker: &TaskTracker,
) -> Result<Actors<S, O>, TaskFailure>
where
    T: Transport,
    P: NodeProgram<T::Message>,
    S: StateMachine<T::Message> + Send + 'static,
    O: StateMachine<T::Message> + Send + 'static,
{
    let Actors { states, mut scheduler, mut observer } = actors;
    let stop_on_drop = StopOnDrop(world);

    // The scheduler is handed its first permit directly, so that it begins the run.
    while let Some(first_seen) = observer.next_to_send() {
        scheduler.receive(first_seen);
    }
    let mut nodes = Vec::with_capacity(states.len());
    for (address, state) in (0..).map(NodeId).zip(states) {
        nodes.push(tracker.spawn(tasks::node(address, state, Arc::clone(world))));
    }
    let observer = tracker.spawn(tasks::observer(observer, inboxes.observer, Arc::clone(world)));
    let scheduler = tracker.spawn(tasks::scheduler(scheduler, inboxes.scheduler, Arc::clone(world)));

    world.shutdown.cancelled().await;
    drop(stop_on_drop);
    tracker.close();
    tracker.wait().await;

    let mut states = Vec::with_capacity(nodes.len());
    for (address, task) in (0..).map(NodeId).zip(nodes) {
        states.push(result_of(task, Actor::Node(address)).await?);
    }
    let observer = result_of(observer, Actor::Observer).await?;
    let scheduler = result_of(scheduler, Actor::Scheduler).await?;
    Ok(Actors { states, scheduler, observer })
}

async fn result_of<R>(task: JoinHandle<R>, actor: Actor) -> Result<R, TaskFailure> {
    task.await.map_err(|error| TaskFailure { actor, error })
}

/// Stops every task when it is dropped.
///
/// A caller may abandon [`run`] at any `.await`, for example after a timeout. The rest of that function then never
/// runs, but its local variables are dropped. Without this guard the tasks would go on with nobody to wait for them.
struct StopOnDrop<'a, T: Transport, P>(&'a World<T, P>);

impl<T: Transport, P> Drop for StopOnDrop<'_, T, P> {
    fn drop(&mut self) {
        self.0.shutdown.cancel();
        self.0.transport.close_mailboxes();
    }
}
