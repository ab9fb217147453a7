//! Run, trace, measure and verify *network constructors*: anonymous finite-state nodes that meet in
//! random pairs and switch the edge between them on or off until a stable network stands.
//!
//! ```
//! use netknit::{Mode, Protocol, Simulation, Verdict};
//!
//! let protocol = Protocol::builtin("cross-edges", &[("k", 3)])?;
//! let setup = Simulation::builder(&protocol, 10).seed(42);
//!
//! let actors = setup.clone().build()?.run()?;
//! assert_eq!((actors.verdict(), actors.running_time()), (Verdict::Silent, 90));
//! assert_eq!(actors.target_holds(), Some(true));
//!
//! let sequential = setup.mode(Mode::Sequential).build()?.run()?;
//! assert_eq!(sequential.digest(), actors.digest());
//! # Ok::<(), netknit::Error>(())
//! ```
//!
//! In actor mode each node is a tokio task that holds only its state. Inside your own runtime, use
//! [`Simulation::run_async`]:
//!
//! ```
//! # #[tokio::main] async fn main() -> netknit::Result<()> {
//! let protocol = netknit::Protocol::parse("pairs", "start a\n(a, a, 0) -> (b, b, 1)")?;
//! let outcome = netknit::Simulation::builder(&protocol, 100).build()?.run_async().await?;
//! assert_eq!(outcome.graph().edge_count(), 50);
//! # Ok(()) }
//! ```
//!
//! # Tracing
//!
//! Runs log through [`tracing`], under `netknit::scheduler`, `netknit::node` and `netknit::observer`.
//! `RUST_LOG=info` gives the start and the verdict, `debug` each effective step, `trace` every step
//! and message, and `[node{id=7}]=trace` everything about one node.

mod compare;
mod count;
mod engine;
mod error;
pub mod experiments;
pub mod export;
mod files;
pub mod limits;
mod machine;
mod model;
mod monitor;
mod observer;
mod outcome;
mod protocol;
mod schedule;
mod simulation;
mod spelling;
mod target;
pub mod verifier;

pub use compare::{Comparison, Difference};
pub use count::parse_count;
pub use engine::actor::Traffic;
pub use error::{Error, Result};
pub use model::{Edge, Encounter, Graph, Interaction, NodeId, StateId, Step, Triple};
pub use monitor::Monitor;
pub use observer::{Until, Verdict};
pub use outcome::Outcome;
pub use protocol::{Definition, Protocol, ProtocolBuilder};
pub use schedule::{Scheduler, Script, Uniform};
pub use simulation::{Mode, Simulation, SimulationBuilder};
pub use target::Target;
