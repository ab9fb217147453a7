//! The model as message passing. This folder and [`model`](crate::model) are the core of netknit.
//!
//! # The problem
//!
//! A step of the model is *atomic*: it reads two states and an edge, and changes all three at one instant. That is
//! easy in a loop that holds the whole configuration. Here each node is an *actor*: it holds only its own state,
//! which nobody else can read, and all it can do is to receive and send messages. Messages take time, and arrive
//! in any order. Nothing happens at one instant any more.
//!
//! # The handshake
//!
//! So one step becomes five messages:
//!
//! ```text
//! scheduler        u              v           observer
//!     │─Introduce─▶│              │              │
//!     │            │────Offer────▶│ δ, edge map  │
//!     │            │◀───Answer────│              │
//!     │            │───────────Report───────────▶│
//!     │◀───────────────────Seen──────────────────│
//! ```
//!
//! Between the Offer and the Answer, half of the step has happened: v and the edge have changed, and u has not.
//! If u met a third node just then, it would use a state that is out of date, and one of the two changes would
//! be overwritten. This is called a *lost update*.
//!
//! Many handshakes are open at the same time, and yet the actors reach exactly the configuration that the model's
//! loop reaches. Concurrent steps that have the effect of some serial order are called *serialisable*. Here the
//! order is even known in advance: it is that of the step numbers. Four rules make it so.
//!
//! | rule | kept by | without it |
//! |---|---|---|
//! | A step waits for the earlier steps that share a node with it | [`scheduler`] | an update is lost |
//! | Reports are put back in step order | [`observer`] | the judge sees an execution that never took place |
//! | A message is sent again until it is acknowledged | [`link`] | one lost message stops the run for ever |
//! | A message that arrives twice is handed over once | [`link`] | δ is applied twice |
//!
//! You can switch each of them off and watch it go wrong: see [`Safeguard`](crate::Safeguard).
//!
//! # How to read this folder
//!
//! Read [`message`], [`node`], [`scheduler`] and [`observer`] first. They say what each actor does with a message.
//! None of them waits for anything, or knows of threads or clocks: each is a plain *state machine*. So the same
//! code can be driven by tokio, by a person who clicks on messages, or by a test that tries every order of delivery.
//!
//! Then [`tasks`] adds the waiting, [`edge_map`] holds the edges, and [`system`] starts and stops it all. Last comes
//! [`link`], which is needed only where the network can lose or repeat a message.

pub(crate) mod edge_map;
pub(crate) mod link;
pub(crate) mod message;
pub(crate) mod node;
pub(crate) mod observer;
pub(crate) mod scheduler;
pub(crate) mod system;
pub(crate) mod tasks;
#[cfg(test)]
mod tests;

pub(crate) use edge_map::EdgeMap;
pub use message::Actor;
pub(crate) use message::{Addressed, Message, Permit, Seen};
pub(crate) use node::Edges;
pub(crate) use observer::ObserverActor;
pub(crate) use scheduler::SchedulerActor;

/// An actor that has more memory than a node: the scheduler or the observer.
///
/// It does no input or output of its own. Whoever drives it hands it messages, and then asks what it has to send
/// until there is nothing more.
///
/// `M` is [`Message`] in this folder. A run with crashes has further kinds of message, and wraps these same actors
/// in layers that know them. That is the only reason why the tasks and the link are generic.
pub(crate) trait StateMachine<M> {
    /// Takes one message that has arrived.
    fn receive(&mut self, message: M);

    /// The next message that it wants to send, if there is one.
    fn next_to_send(&mut self) -> Option<M>;

    /// Whether it knows that the run is over, and that no handshake is still open. Only the scheduler ever does.
    fn is_done(&self) -> bool {
        false
    }
}
