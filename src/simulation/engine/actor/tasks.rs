//! The three kinds of task. Each is a loop: wait for a message, handle it, send what comes of it.
//!
//! What an actor does with a message is in [`crate::simulation::handshake`]. Only the waiting is here.

use std::sync::Arc;

use tokio::sync::mpsc::UnboundedReceiver;
use tokio_util::sync::CancellationToken;

use super::edge_map::EdgeMap;
use super::listeners::traffic::CausalDepth;
use super::post::Post;
use crate::model::{NodeId, StateId};
use crate::simulation::engine::Supervisor;
use crate::simulation::handshake::{self, Message, ObserverActor, SchedulerActor, Seen};
use crate::storage::Table;

/// The handles that all tasks share.
pub(super) struct World {
    pub table: Arc<Table>,
    pub edges: EdgeMap,
    pub post: Post,
    /// Cancelled when any task ends other than by a crash, be it by a panic, so that none is left waiting for it.
    pub shutdown: CancellationToken,
}

/// Answers each letter until it crashes or the mailbox closes, and then gives up its state.
///
/// `state` is all that the task remembers. `address` only says which mailbox is its own.
pub(super) async fn node(address: NodeId, mut state: StateId, world: Arc<World>) -> StateId {
    let shut_down_on_exit = world.shutdown.drop_guard_ref();
    let mut letters = world.post.addresses.mailbox(address).reader();

    while let Some(letter) = letters.next().await {
        world.post.received(Message::Letter(letter));
        let (new_state, reply) = handshake::node::handle(state, letter, &world.table, &world.edges);
        state = new_state;
        world.post.send_one(reply);
        if state == world.table.crashed() {
            // This is the one way to end that the run survives.
            shut_down_on_exit.disarm();
            break;
        }
    }
    state
}

/// Introduces steps until the run is over. Returns the most handshakes that were in flight.
pub(super) async fn scheduler(
    mut scheduler: SchedulerActor,
    mut inbox: UnboundedReceiver<Seen>,
    world: Arc<World>,
) -> u64 {
    let _shut_down_on_exit = world.shutdown.drop_guard_ref();
    let mut outbox = Vec::new();
    let mut peak_in_flight = 0;

    scheduler.introduce_ready_steps(&mut outbox);
    loop {
        peak_in_flight = peak_in_flight.max(scheduler.in_flight());
        if scheduler.is_done() {
            return peak_in_flight;
        }
        world.post.send(&outbox);
        outbox.clear();
        let Some(Some(seen)) = world.shutdown.run_until_cancelled(inbox.recv()).await else {
            return peak_in_flight;
        };
        world.post.received(Message::Seen(seen));
        scheduler.handle(seen, &mut outbox);
    }
}

/// The observer, and those who are told of each step that it takes.
pub(super) struct Observing {
    pub observer: ObserverActor,
    pub supervisor: Supervisor<'static>,
    pub depth: CausalDepth,
}

/// Takes reports until the run shuts down.
pub(super) async fn observer(
    mut observing: Observing,
    mut inbox: UnboundedReceiver<Message>,
    world: Arc<World>,
) -> Observing {
    let _shut_down_on_exit = world.shutdown.drop_guard_ref();
    let Observing { observer, supervisor, depth } = &mut observing;
    let (mut reports, mut taken) = (Vec::new(), Vec::new());

    while world.shutdown.run_until_cancelled(inbox.recv_many(&mut reports, usize::MAX)).await.is_some() {
        if !supervisor.allows_more(observer.judge(), observer.view()) {
            observer.stop();
        }
        // A later word says all that an earlier one does, so only the last of a batch is sent.
        let mut word = None;
        for report in reports.drain(..) {
            world.post.received(report);
            if let Some(seen) = observer.handle(report, &mut taken) {
                word = Some(Message::Seen(seen));
            }
        }
        for change in &taken {
            depth.follow(change);
            supervisor.announce(change);
        }
        taken.clear();
        world.post.send(word.as_slice());
    }
    observing
}
