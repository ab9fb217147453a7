//! The layers that netknit puts around the core's [`actors`](crate::actors).
//!
//! | layer | adds |
//! |---|---|
//! | [`skip`] | the observer names each effective step, so that idle steps need no handshake |
//! | [`crashes`] | a node ends between two steps, and its neighbours are told |
//! | [`safeguard`] | one of the four rules of the core is left out, to show what it is for |
//! | [`text`] | messages in words, for logs and charts |
//!
//! [`message`] has the further messages that the first two need. [`scheduler`] and [`observer`] stack the layers on
//! the core's two actors. As in the core, nothing here waits, or knows of tasks, threads or clocks.

mod all_actors;
mod crashes;
mod event;
mod links;
mod message;
mod observer;
mod safeguard;
mod scheduler;
mod skip;
mod text;

pub(crate) use all_actors::AllActors;
pub(crate) use crashes::CrashableNode;
pub(crate) use event::{Event, Happening, Journey};
pub(crate) use links::{Links, Packet};
pub(crate) use message::AnyMessage;
pub use message::Kind;
pub(crate) use observer::LayeredObserver;
pub use safeguard::Safeguard;
pub(crate) use safeguard::Safeguards;
pub(crate) use scheduler::LayeredScheduler;
