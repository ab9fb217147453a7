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
//! To be the scheduler and the network yourself, one message at a time, use a [`Stepper`].
//!
//! # Reading the code
//!
//! The private modules `model` and `actors` are the core, and are written for students. In a checkout of netknit,
//! `cargo doc` shows them too. `docs/architecture.md` gives an order in which to read them.
//!
//! # Tracing
//!
//! Runs log through [`tracing`], under `netknit::scheduler`, `netknit::node`, `netknit::observer`
//! and, on a faulty network, `netknit::link`.
//! `RUST_LOG=info` gives the start and the verdict, `debug` each effective step, `trace` every step
//! and message, `[node{id=7}]=trace` everything about one node, and `[step{id=12}]=trace` one step.
//!
//! # Features
//!
//! All are on by default. With `default-features = false` there are still the engines, the
//! verifier and the exports.
//!
//! | feature | adds |
//! |---|---|
//! | `experiments` | the module `experiments`: sweeps, censuses, statistics and plots |
//! | `playground` | the module `playground`: the server of the live page |
//! | `cli` | the `netknit` command, with its progress bars. It needs the other two |

// Without a feature, the helpers that only it calls are left over.
#![cfg_attr(not(all(feature = "experiments", feature = "playground")), allow(dead_code, unused_imports))]

mod actors;
mod analysis;
mod course;
mod error;
pub mod export;
mod input;
pub mod limits;
mod model;
mod simulation;
mod storage;

pub use actors::Actor;
#[cfg(feature = "experiments")]
pub use analysis::experiments;
pub use analysis::verifier;
pub use course::lab;
pub use course::playground;
pub use error::{Error, Result};
pub use input::count::parse_count;
pub use input::protocol::{Definition, Protocol, ProtocolBuilder};
pub use input::target::Target;
pub use model::{Edge, Encounter, Interaction, NodeId, StateId, Step, Triple, Uniform};
pub use simulation::engine::actor::Traffic;
pub use simulation::judge::Verdict;
pub use simulation::layers::{Kind as MessageKind, Safeguard};
pub use simulation::monitor::Monitor;
pub use simulation::network::{Legality, Stall};
pub use simulation::run::{Comparison, Difference, Mode, Outcome, Simulation, SimulationBuilder};
pub use simulation::scenario::{Choices, Crash, Scheduler, Script, Topology, Until};
pub use simulation::stepper::{Envelope, PacketId, Stepper};
pub use storage::Graph;
