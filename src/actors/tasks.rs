//! The three kinds of tokio task. Each is a loop: wait for a message, handle it, send what comes of it.
//!
//! What an actor does with a message is in the files before this one. Only the waiting is here.
//!
//! A task is not a thread. While it waits at an `.await`, it is only a small struct that holds its local variables,
//! and a few threads take turns at running the tasks that have a message. A node's task takes 256 bytes, so a million
//! nodes fit on a laptop.

use std::sync::Arc;

use tokio::sync::mpsc::UnboundedReceiver;
use tokio_util::sync::CancellationToken;

use super::{EdgeMap, StateMachine};
use crate::model::{NodeId, StateId};

/// What carries a message to its recipient. A tokio channel for each actor would do, as in `tests.rs`.
///
/// netknit's own transport has smaller mailboxes than that, and can also delay, lose and log the messages.
pub(crate) trait Transport: Send + Sync + 'static {
    type Message: Copy + Send + 'static;

    /// Sends all that an actor has to say after it has handled a message, which may be nothing.
    ///
    /// This never waits. If a sender could block on a full queue, two actors might wait for each other for ever. And no
    /// queue needs a limit of its own, since each open step has only one message on its way at a time.
    fn send(&self, messages: &[Self::Message]);

    /// Where the messages for this node arrive. Only that node's task asks for it.
    fn mailbox(&self, node: NodeId) -> impl Mailbox<Self::Message> + Send;

    /// Learns that an actor has taken a message out of its queue, so that a trace can show when that was.
    fn note_arrival(&self, _message: Self::Message) {}

    /// Closes the mailbox of every node, which ends their tasks.
    fn close_mailboxes(&self);
}

/// The receiving end of one node's messages.
pub(crate) trait Mailbox<M> {
    /// Waits for the next message. Gives `None` once the mailbox is closed.
    fn next(&mut self) -> impl Future<Output = Option<M>> + Send;
}

/// The code that every node runs. For the five messages it is [`node::handle`](super::node::handle) with one δ.
pub(crate) trait NodeProgram<M>: Send + Sync + 'static {
    /// The node's new state, and the message that it sends.
    fn handle(&self, state: StateId, message: M, edges: &EdgeMap) -> (StateId, Option<M>);

    /// Whether a node in this state takes no more messages. In the plain model, no node ever halts.
    fn has_halted(&self, _state: StateId) -> bool {
        false
    }
}

/// What all tasks share. No actor's state is in here: that is a local variable of its own task.
pub(crate) struct World<T, P> {
    pub transport: T,
    pub program: P,
    pub edges: EdgeMap,
    /// Cancelling this token shuts the run down.
    ///
    /// Each task holds a *drop guard*, which cancels the token when it is dropped, as it is in a panic. Without that, the
    /// other actors would wait for ever for a message from a task that no longer exists. A node that ends normally
    /// disarms its guard first.
    pub shutdown: CancellationToken,
}

/// Answers each message until the mailbox closes, and then returns its state.
///
/// `state` is all that the task remembers. `address` only says which mailbox is its own.
pub(crate) async fn node<T: Transport, P: NodeProgram<T::Message>>(
    address: NodeId,
    mut state: StateId,
    world: Arc<World<T, P>>,
) -> StateId {
    let shut_down_on_panic = world.shutdown.drop_guard_ref();
    let mut mailbox = world.transport.mailbox(address);

    while let Some(message) = mailbox.next().await {
        world.transport.note_arrival(message);
        let (new_state, reply) = world.program.handle(state, message, &world.edges);
        state = new_state;
        world.transport.send(reply.as_slice());
        if world.program.has_halted(state) {
            break;
        }
    }

    // The run goes on without a node that has halted.
    shut_down_on_panic.disarm();
    state
}

/// Introduces every step that is ready, and waits for the next Seen. When this task returns, the run shuts down.
pub(super) async fn scheduler<T: Transport, P, S: StateMachine<T::Message>>(
    mut scheduler: S,
    mut inbox: UnboundedReceiver<T::Message>,
    world: Arc<World<T, P>>,
) -> S {
    let _shut_down_on_exit = world.shutdown.drop_guard_ref();
    let mut outbox = Vec::new();

    while !scheduler.is_done() {
        send_all(&mut scheduler, &mut outbox, &world.transport);
        let Some(Some(seen)) = world.shutdown.run_until_cancelled(inbox.recv()).await else { break };
        world.transport.note_arrival(seen);
        scheduler.receive(seen);
    }
    scheduler
}

/// Takes reports until the run shuts down.
///
/// It takes all the reports that are waiting before it answers, so that one Seen covers them all.
pub(super) async fn observer<T: Transport, P, O: StateMachine<T::Message>>(
    mut observer: O,
    mut inbox: UnboundedReceiver<T::Message>,
    world: Arc<World<T, P>>,
) -> O {
    let _shut_down_on_exit = world.shutdown.drop_guard_ref();
    let (mut reports, mut outbox) = (Vec::new(), Vec::new());

    while let Some(1..) = world.shutdown.run_until_cancelled(inbox.recv_many(&mut reports, usize::MAX)).await
    {
        for report in reports.drain(..) {
            world.transport.note_arrival(report);
            observer.receive(report);
        }
        send_all(&mut observer, &mut outbox, &world.transport);
    }
    observer
}

/// Sends everything that an actor has ready. The caller keeps `outbox` only so that its memory is used again.
fn send_all<T: Transport>(
    actor: &mut impl StateMachine<T::Message>,
    outbox: &mut Vec<T::Message>,
    transport: &T,
) {
    outbox.clear();
    while let Some(message) = actor.next_to_send() {
        outbox.push(message);
    }
    transport.send(outbox);
}
