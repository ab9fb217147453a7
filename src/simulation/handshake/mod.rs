//! The handshake: how one step of the model, which is atomic, becomes five messages.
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
//! Each actor is a plain function from its own state and one message to its new state and the
//! messages that it sends. Nothing here waits, and nothing knows of tasks, threads or clocks. Whoever
//! carries the messages decides when each arrives.
//!
//! A crash uses the same triangle between two steps. The observer permits a Notice, the scheduler
//! sends it, and the node says Noted: first the one that crashes, and then each of its neighbours.
//!
//! Read `message`, `node`, `scheduler` and `observer`, in that order. `link` lies beneath them all,
//! and is needed only where the network can lose or repeat a message.

mod cast;
mod event;
mod link;
mod message;
pub(crate) mod node;
mod observer;
mod safeguard;
mod scheduler;

pub(crate) use cast::Cast;
pub(crate) use event::{Event, Happening, Journey};
pub(crate) use link::{Links, Packet, Reception};
pub use message::{Actor, Kind};
pub(crate) use message::{Letter, Message, Permit, Seen};
pub(crate) use node::Edges;
pub(crate) use observer::ObserverActor;
pub use safeguard::Safeguard;
pub(crate) use safeguard::Safeguards;
pub(crate) use scheduler::SchedulerActor;
