//! Running a scenario: checking it once, sizing it against the machine, picking an engine, and
//! comparing the two.

mod compare;
mod execution;
mod history;
mod outcome;
mod simulation;
mod step_stream;

pub use compare::{Comparison, Difference};
pub use execution::Mode;
pub(crate) use history::{History, Wanted};
pub use outcome::Outcome;
pub use simulation::{Simulation, SimulationBuilder};
